import { EventEmitter, type Disposable } from 'vscode';
import { State, type LanguageClient } from 'vscode-languageclient/node';
import type { RunInfo } from '../../server/requests';
import { onNotification } from '../connection';

/** The server's list of runs. The status bar, the page, the report and the view all follow it. */
export class RecentRuns implements Disposable {
  private readonly changes = new EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private readonly listeners: Disposable[];
  /** The newest first. */
  all: readonly RunInfo[] = [];

  constructor(client: LanguageClient) {
    this.listeners = [
      onNotification(client, 'teapot/runs', ({ runs }) => this.replace(runs)),
      client.onDidChangeState(({ newState }) => {
        if (newState === State.Stopped) this.replace([]);
      }),
    ];
  }

  get shown(): RunInfo[] {
    return this.all.filter(({ isShown }) => isShown);
  }

  /** Where there is room for only one of the shown runs, a failure matters most. */
  get current(): RunInfo | undefined {
    return this.shown.find(({ outcome }) => outcome !== 'passed') ?? this.shown.at(0);
  }

  /** Those that have figures to set beside another's. */
  get comparable(): RunInfo[] {
    return this.all.filter(({ kind, outcome }) => kind === 'run' && outcome !== 'refused');
  }

  find(id: number | undefined): RunInfo | undefined {
    return this.all.find((run) => run.id === id);
  }

  dispose(): void {
    for (const it of [...this.listeners, this.changes]) it.dispose();
  }

  private replace(runs: readonly RunInfo[]): void {
    this.all = runs;
    this.changes.fire();
  }
}

/** `Run 3: sharing`. */
export function titleOf({ kind, id, name }: RunInfo): string {
  return `${kind === 'run' ? 'Run' : 'Sweep'} ${id}: ${name.replace(/\.scenario\.ya?ml\b/i, '')}`;
}
