import { Batch, Expander } from './expander';
import type { StateStore } from './state-store';
import type { Tables } from './tables';
import { allocateVectors, copyVector, enlarged, hashOf, type Vectors } from './vectors';

const STATES_AT_ONCE = 64;

type Taker = (vectors: Vectors, index: number, hash: number) => void;

/** What a scout found among the successors of a range of states. */
export interface Findings {
  /** Those not in the store. Some may be repeated. */
  fresh: Vectors;
  freshCount: number;
  /** States whose steps the tables lacked. */
  skipped: number[];
  transitions: number;
  failures: number[];
}

/** Other threads, each of which scouts a range while the tables and the store stand still. */
export interface Scouts {
  readonly count: number;
  dispatch(tables: Tables, store: StateStore, ranges: [from: number, to: number][]): void;
  collect(): Findings[];
}

/** Expands states a few dozen at a time, so that their successors' cache misses overlap. */
export class Scout {
  private readonly batch: Batch;
  private readonly hashes = new Int32Array(512);

  constructor(
    private readonly expander: Expander,
    private readonly tables: Tables,
    private readonly store: StateStore,
  ) {
    this.batch = new Batch(tables);
  }

  /** `take` is given each canonical successor. */
  visit(from: number, to: number, take: Taker): Omit<Findings, 'fresh' | 'freshCount'> {
    const { batch, expander, store } = this;
    const findings = { skipped: [] as number[], transitions: 0, failures: [] as number[] };
    for (let first = from; first < to; first += STATES_AT_ONCE) {
      batch.clear();
      for (let index = first; index < Math.min(to, first + STATES_AT_ONCE); index++) {
        if (!expander.expand(store.vectors, index, batch)) findings.skipped.push(index);
      }
      if (this.tables.permutations > 1)
        for (let at = 0; at < batch.count; at++) expander.canonicalise(batch.vectors, at);
      this.offer(batch.vectors, batch.count, take);
      findings.transitions += batch.transitions;
      for (const it of batch.failures) findings.failures.push(it);
    }
    return findings;
  }

  /** Hands each vector over with its hash, once its slot in the store is in the cache. */
  offer(vectors: Vectors, total: number, take: Taker): void {
    const { hashes, store } = this;
    for (let first = 0; first < total; first += hashes.length) {
      const count = Math.min(hashes.length, total - first);
      for (let at = 0; at < count; at++) hashes[at] = hashOf(vectors, first + at);
      store.warm(hashes, count);
      for (let at = 0; at < count; at++) take(vectors, first + at, hashes[at]);
    }
  }
}

/** Changes nothing, so any thread may do it. */
export function scoutRange(tables: Tables, store: StateStore, from: number, to: number): Findings {
  let fresh = allocateVectors(tables, 2 * (to - from) + 1);
  let freshCount = 0;
  const rest = new Scout(new Expander(tables), tables, store).visit(
    from,
    to,
    (vectors, index, hash) => {
      if (store.find(vectors, index, hash) >= 0) return;
      if (freshCount === fresh.capacity) fresh = enlarged(fresh, 2);
      copyVector(vectors, index, fresh, freshCount++);
    },
  );
  return { ...rest, fresh, freshCount };
}
