import { window, type Disposable } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { request } from '../connection';
import type { RecentRuns } from './recent-runs';

/** The output channel, which holds the current run's tables. */
export class Report implements Disposable {
  private readonly channel = window.createOutputChannel('Teapot');
  private readonly listener: Disposable;
  private runId?: number;

  constructor(
    private readonly client: LanguageClient,
    private readonly runs: RecentRuns,
  ) {
    this.listener = runs.onDidChange(() => {
      if (runs.current?.id !== this.runId) void this.load();
    });
  }

  async load(): Promise<void> {
    const run = this.runs.current;
    this.runId = run?.id;
    if (run === undefined) return this.replace([]);
    const lines = await request(this.client, 'teapot/report', { id: run.id });
    if (this.runId === run.id)
      this.replace([run.caption, '', ...(lines.length > 0 ? lines : [run.summary])]);
  }

  replace(lines: readonly string[]): void {
    if (lines.length > 0) this.channel.replace(`${lines.join('\n')}\n`);
    else this.channel.clear();
  }

  show(): void {
    this.channel.show(true);
  }

  dispose(): void {
    this.listener.dispose();
    this.channel.dispose();
  }
}
