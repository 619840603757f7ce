import type { Batch } from './batch';
import type { Expander } from './expander';
import { Sieve } from './sieve';
import type { Tables } from './tables';
import type { Vectors } from './vectors';

/** Few enough that their successors stay in the cache. */
export const STATES_AT_ONCE = 1024;

/** Canonical successors of a range of states, among them all that are new. */
export type Findings = Pick<Batch, 'vectors' | 'count' | 'transitions' | 'failures' | 'skipped'>;

/** Other threads, each of which scouts a range while the tables stand still. */
export interface Scouts {
  readonly count: number;
  dispatch(tables: Tables, states: Vectors, ranges: [from: number, to: number][]): void;
  collect(): Findings[];
}

/** It changes neither the tables nor the store, so each thread can have one. */
export class Scout {
  private readonly sieve = new Sieve();

  constructor(readonly expander: Expander) {}

  visit(states: Vectors, from: number, to: number): Findings {
    const { expander, sieve } = this;
    const { batch, tables } = expander;
    const { stride } = states;
    batch.clear(stride);
    sieve.follow(tables.packing, states);
    for (let first = from; first < to; first += STATES_AT_ONCE) {
      const before = batch.count;
      expander.expand(states, first, Math.min(to, first + STATES_AT_ONCE));
      sieve.sift(batch, before);
      expander.canonicalise(batch.vectors, before, batch.count);
    }
    const { count, transitions, failures, skipped } = batch;
    const vectors = {
      words: batch.vectors.words.slice(0, count * stride),
      stride,
      capacity: count,
    };
    return { vectors, count, transitions, failures: [...failures], skipped: [...skipped] };
  }
}
