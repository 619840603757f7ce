import type { Recording } from '../../../sim-core/recording/recording';
import type { Summary } from '../../../sim-core/sweep/summary';
import type { RunKind, RunOutcome, RunTarget } from '../../requests';
import type { Sweep } from '../../sweep/sweep';
import type { Problem } from './problems';
import type { Snapshot } from './snapshot';

/** Beyond so many, a run is kept only while it is the last word on its target. */
const RECENT_RUNS = 20;

/** What is known of a run from the moment that it starts. */
export interface RunIdentity {
  /** Counts from 1, in the order of starting. */
  id: number;
  kind: RunKind;
  target: RunTarget;
  /** What was run, for people: a scenario's file name, say. */
  name: string;
  startedAt: Date;
}

export interface Run extends RunIdentity {
  outcome: RunOutcome;
  summary: string;
  report: string[];
  snapshot: Snapshot;
  /** Why it failed, or was refused. */
  problems: Problem[];
  recording?: Recording;
  swept?: { sweep: Sweep; summary: Summary };
}

/**
 * The finished runs, and which of them the editor shows. Starting a run and choosing one both take
 * the next turn, and the latest turn is shown. So a slow run that ends late displaces nothing.
 */
export class RunHistory {
  /** The newest first. */
  private runs: Run[] = [];
  private readonly turns = new Map<number, number>();
  private lastId = 0;
  private lastTurn = 0;

  begin(kind: RunKind, target: RunTarget, name: string): RunIdentity {
    this.turns.set(++this.lastId, ++this.lastTurn);
    return { id: this.lastId, kind, target, name, startedAt: new Date() };
  }

  add(run: Run): void {
    this.runs = [...this.runs, run].sort((a, b) => b.id - a.id);
    const standing = this.standing();
    this.runs = this.runs.filter((it, at) => at < RECENT_RUNS || standing.includes(it));
  }

  all(): readonly Run[] {
    return this.runs;
  }

  find(id: number): Run | undefined {
    return this.runs.find((run) => run.id === id);
  }

  /** Runs that are shown together, such as those of one pass over the tests, add up in hints. */
  show(ids: readonly number[]): void {
    this.lastTurn++;
    for (const id of ids) this.turns.set(id, this.lastTurn);
  }

  /** Of the runs that bear on something, those to show for it, the newest first. */
  shown(bearsOnIt: (run: Run) => boolean = () => true): Run[] {
    const candidates = this.runs.filter(bearsOnIt);
    const turnOf = ({ id }: Run): number => this.turns.get(id) ?? 0;
    const latest = Math.max(...candidates.map(turnOf));
    return candidates.filter((run) => turnOf(run) === latest);
  }

  /** The last run of each target. A refusal shows nothing mended, so the run before it stands too. */
  standing(): Run[] {
    const [seen, settled] = [new Set<string>(), new Set<string>()];
    return this.runs.filter((run) => {
      const key = keyOf(run);
      const stands = run.outcome === 'refused' ? !seen.has(key) : !settled.has(key);
      seen.add(key);
      if (run.outcome !== 'refused') settled.add(key);
      return stands;
    });
  }

  /** So that a run can be repeated, and its problems replaced, after its files have moved. */
  retarget(uriNow: (uri: string) => string): void {
    for (const { target } of this.runs) {
      target.protocolUri &&= uriNow(target.protocolUri);
      if ('scenarioUri' in target) target.scenarioUri = uriNow(target.scenarioUri);
    }
  }

  /** Without `ids`, all of them. */
  remove(ids?: readonly number[]): void {
    this.runs = this.runs.filter((run) => ids !== undefined && !ids.includes(run.id));
  }
}

function keyOf({ kind, target }: RunIdentity): string {
  const subject = 'workload' in target ? [target.workload] : [target.scenarioUri, target.set ?? []];
  return JSON.stringify([kind, target.protocolUri, ...subject]);
}
