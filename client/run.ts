import { randomUUID } from 'node:crypto';
import { ProgressLocation, window, workspace, type Disposable, type Uri } from 'vscode';
import { ProgressType, type LanguageClient } from 'vscode-languageclient/node';
import type { RunReply, RunTarget } from '../server/requests';
import { request } from './connection';
import { goTo, showBeside } from './navigation';
import { targetOf } from './run-target';

/** The Run command: waiting for a run, and showing how it went. */
export class RunCommand implements Disposable {
  private readonly report = window.createOutputChannel('Teapot');
  private readonly status = window.createStatusBarItem('teapot.lastRun');
  private lastTarget?: RunTarget;

  constructor(
    private readonly client: LanguageClient,
    private readonly afterRun: () => Promise<void>,
  ) {
    this.status.name = 'Teapot: Last Run';
    this.status.command = 'teapot.showResults';
  }

  async run(file?: Uri | string): Promise<void> {
    const target = await targetOf(this.client, file);
    if (target !== undefined) await this.start(target);
  }

  runAgain(): Promise<void> {
    return this.lastTarget === undefined ? this.run() : this.start(this.lastTarget);
  }

  showReport(): void {
    this.report.show(true);
  }

  async clear(): Promise<void> {
    this.status.hide();
    this.report.clear();
    await request(this.client, 'teapot/clearResults', {});
  }

  dispose(): void {
    this.report.dispose();
    this.status.dispose();
  }

  private async start(target: RunTarget): Promise<void> {
    this.lastTarget = target;
    const reply = await this.runWithProgress(target);
    if (reply.outcome === 'cancelled') return;
    const passed = reply.outcome === 'passed';
    this.report.replace(
      `${(reply.report.length > 0 ? reply.report : [reply.summary]).join('\n')}\n`,
    );
    this.status.text = passed ? `$(pass) ${reply.summary}` : '$(error) Teapot run failed';
    this.status.tooltip = 'Show the results page';
    this.status.show();
    if (reply.problem !== undefined) await goTo(reply.problem);
    else if (reply.busiest !== undefined) await showBeside(reply.busiest);
    if (!passed) void this.announce(reply);
    await this.afterRun();
  }

  private runWithProgress(target: RunTarget): Thenable<RunReply> {
    const options = {
      location: ProgressLocation.Notification,
      title: 'Running',
      cancellable: true,
    };
    return window.withProgress(options, async (progress, cancellation) => {
      const progressToken = randomUUID();
      let shown = 0;
      const listener = this.client.onProgress(
        new ProgressType<number>(),
        progressToken,
        (fraction) => {
          progress.report({
            increment: 100 * (fraction - shown),
            message: `${Math.floor(100 * fraction)}%`,
          });
          shown = fraction;
        },
      );
      try {
        return await request(
          this.client,
          'teapot/run',
          { target, isTrusted: workspace.isTrusted, progressToken },
          cancellation,
        );
      } finally {
        listener.dispose();
      }
    });
  }

  private async announce({ summary, report }: RunReply): Promise<void> {
    // A notification turns `[text](command:…)` into a link, and the summary may quote the protocol.
    const text = summary.replaceAll('](', '] (');
    const choice = await window.showErrorMessage(
      text,
      ...(report.length > 0 ? ['Show Report'] : []),
    );
    if (choice !== undefined) this.showReport();
  }
}
