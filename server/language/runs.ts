import { resolve } from 'node:path';
import type { Result } from '../../sim-core/results/result';
import type { Workspace } from './workspace';

export interface FinishedRun {
  /** What was run, for people. */
  title: string;
  result: Result;
  /** Of the protocol in the file that the run is recorded for. */
  handlers?: Result['handlers'];
  inputs: Map<string, string | undefined>;
}

export interface RunView extends FinishedRun {
  isStale: boolean;
}

/** The last run of each protocol and of each scenario. */
export class Runs {
  private readonly byPath = new Map<string, FinishedRun>();

  constructor(private readonly workspace: Workspace) {}

  record(path: string, run: FinishedRun): void {
    this.byPath.set(resolve(path), run);
  }

  clear(): void {
    this.byPath.clear();
  }

  of(path: string): RunView | undefined {
    const run = this.byPath.get(path);
    return run && { ...run, isStale: this.isStale(run) };
  }

  /** Undoing an edit makes a run fresh again. */
  isStale({ inputs }: Pick<FinishedRun, 'inputs'>): boolean {
    return [...inputs].some(
      ([path, text]) => text !== undefined && this.workspace.textOf(path) !== text,
    );
  }
}
