import { window, workspace, type Disposable, type Uri } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { JobReply, Jobs, RunTarget } from '../server/requests';
import { request } from './connection';
import { awaitJob, withoutLinks } from './jobs';
import { currentFile, goTo, showBeside } from './navigation';
import type { ResultsPage } from './results-page';
import { targetOf } from './run-target';

/** Run, Sweep and Estimate: waiting for one, and showing how it went. */
export class RunCommand implements Disposable {
  private readonly report = window.createOutputChannel('Teapot');
  private readonly status = window.createStatusBarItem('teapot.lastRun');
  private lastTarget?: RunTarget;

  constructor(
    private readonly client: LanguageClient,
    private readonly page: ResultsPage,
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

  async sweep(file?: Uri | string): Promise<void> {
    const reply = await this.explore('teapot/sweep', 'Sweeping', file);
    if (reply?.page) this.page.showSweep(reply.page);
  }

  async estimate(file?: Uri | string): Promise<void> {
    await this.explore('teapot/estimate', 'Measuring', file);
  }

  private async explore<Method extends 'teapot/sweep' | 'teapot/estimate'>(
    method: Method,
    title: string,
    file: Uri | string | undefined = currentFile(),
  ): Promise<Jobs[Method]['result'] | undefined> {
    const uri = file?.toString();
    if (uri === undefined || !/\.ya?ml$/i.test(uri))
      return void window.showInformationMessage('Open a .scenario.yaml file first.');
    const reply = await awaitJob(
      this.client,
      method,
      { uri, isTrusted: workspace.isTrusted },
      { title },
    );
    if (reply.outcome === 'cancelled') return undefined;
    this.status.hide();
    await this.present(reply);
    return reply;
  }

  private async start(target: RunTarget): Promise<void> {
    this.lastTarget = target;
    const params = { target, isTrusted: workspace.isTrusted };
    const reply = await awaitJob(this.client, 'teapot/run', params, { title: 'Running' });
    if (reply.outcome === 'cancelled') return;
    this.status.text =
      reply.outcome === 'passed' ? `$(pass) ${reply.summary}` : '$(error) Teapot run failed';
    this.status.tooltip = 'Show the results page';
    this.status.show();
    await this.present(reply);
    if (reply.problem === undefined && reply.busiest !== undefined) await showBeside(reply.busiest);
    await this.page.refresh();
  }

  private async present(reply: JobReply): Promise<void> {
    const { outcome, summary, report, problem } = reply;
    this.report.replace(`${(report.length > 0 ? report : [summary]).join('\n')}\n`);
    if (problem !== undefined) await goTo(problem);
    if (outcome !== 'passed') void this.announce(reply);
  }

  private async announce({ summary, report }: JobReply): Promise<void> {
    const choice = await window.showErrorMessage(
      withoutLinks(summary),
      ...(report.length > 0 ? ['Show Report'] : []),
    );
    if (choice !== undefined) this.showReport();
  }
}
