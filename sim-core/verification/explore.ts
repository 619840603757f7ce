import type { Budget } from '../checker/budget';
import { mayInterfere } from '../checker/interference/interference';
import type { Verdict } from '../checker/model';
import { checkProgress, type Loop } from '../checker/progress/progress';
import { recurringEvents } from '../checker/progress/recurring-events';
import type { ProtocolSpace } from '../checker/protocol-space';
import { walkAtRandom } from '../checker/random-walks';
import { Retracing } from '../checker/retracing';
import { Search } from '../checker/search';
import type { TraceStep } from '../model/trace-step';

const BYTES_PER_MEMO_ENTRY = 1500;

export interface ExploreOptions {
  livelock: boolean;
  /** Takes so many random walks, in place of the exhaustive search. */
  random?: { walks: number; seed: number };
}

/** What one search found. Its steps are ready for a machine to replay. */
export interface Exploration {
  figures: {
    verdict: Verdict;
    states: number;
    transitions: number;
    depth: number;
    bytes: number;
    notes: string[];
  };
  steps: TraceStep[];
  loop?: Loop;
  /** True if the search moved one block at a time, and blocks that move together might give another verdict. */
  isInDoubt?: boolean;
}

export function explore(
  space: ProtocolSpace,
  options: ExploreOptions,
  budget: Budget,
): Exploration {
  // A store that is about to grow needs its old and its new arrays at once.
  const allows = (states: number, depth: number, storeBytes: number): boolean =>
    budget.allows(states, depth, 2 * storeBytes + BYTES_PER_MEMO_ENTRY * space.memo.catalogue.size);
  const exploration = options.random
    ? walk(space, options.random, allows)
    : exhaust(space, options.livelock, allows);
  const { figures, steps, loop } = exploration;
  const retracing = new Retracing(space);
  return {
    ...exploration,
    figures: { ...figures, notes: [...budget.notes, ...figures.notes] },
    steps: [...retracing.take(steps), ...(figures.verdict === 'deadlock' ? retracing.block() : [])],
    loop: loop && { ...loop, steps: retracing.take(loop.steps) },
  };
}

type Allowance = (states: number, depth: number, storeBytes: number) => boolean;

function walk(
  space: ProtocolSpace,
  { walks, seed }: NonNullable<ExploreOptions['random']>,
  allows: Allowance,
): Exploration {
  const { steps, found } = walkAtRandom(space, walks, seed, (taken) => allows(taken, 0, 0));
  return {
    figures: {
      verdict: found?.failure ?? 'incomplete',
      states: steps,
      transitions: steps,
      depth: found?.trace.length ?? 0,
      bytes: 0,
      notes: found
        ? []
        : ['Random walks found no failure, which does not show that there is none.'],
    },
    steps: found?.trace ?? [],
  };
}

function exhaust(space: ProtocolSpace, checksLivelock: boolean, allows: Allowance): Exploration {
  const search = new Search(space);
  const { store, levels } = search;
  const mayGoOn = (): boolean => allows(store.count, levels.length - 1, store.bytes);
  const outcome = search.run(mayGoOn);
  const { verdict, steps, loop } =
    outcome === 'ok'
      ? checkProgress(search, space, checksLivelock, mayGoOn)
      : outcome === 'incomplete'
        ? { verdict: outcome, steps: [] }
        : { verdict: outcome.failure, steps: search.traceTo(outcome).steps };

  const { tables } = space.memo;
  // One block's messages may go round for ever only because another's keep a queue blocked.
  const mayCircle = (): boolean =>
    verdict === 'ok' && checksLivelock && tables.queues > 0 && recurringEvents(space.memo).size > 0;
  const doubt =
    tables.movesOneBlock &&
    verdict !== 'incomplete' &&
    (mayCircle() ||
      mayInterfere(search, space, outcome === 'ok' ? Infinity : steps.length, mayGoOn));
  return {
    figures: {
      verdict: doubt === 'incomplete' && verdict === 'ok' ? doubt : verdict,
      states: store.count,
      transitions: search.transitions,
      depth: levels.length - 1,
      bytes: store.bytes,
      notes: [],
    },
    steps,
    loop,
    isInDoubt: doubt === true,
  };
}
