import { Batch, Expander } from './expander';
import { hashOf, type StateStore } from './state-store';
import type { Tables } from './tables';

const STATES_AT_ONCE = 64;

/** What a scout found among the successors of a range of states. */
export interface Findings {
  /** Those not in the store, each as a vector and then its hash. Some may be repeated. */
  fresh: Int32Array;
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
  private readonly batch = new Batch();
  private hashes = new Int32Array(1024);

  constructor(
    private readonly expander: Expander,
    private readonly tables: Tables,
    private readonly store: StateStore,
  ) {}

  /** `take` is given each canonical successor. */
  visit(
    from: number,
    to: number,
    take: (vectors: Int32Array, start: number, hash: number) => void,
  ): Omit<Findings, 'fresh'> {
    const { batch, expander, store } = this;
    const { width, permutations } = this.tables;
    const findings = { skipped: [] as number[], transitions: 0, failures: [] as number[] };
    for (let first = from; first < to; first += STATES_AT_ONCE) {
      batch.clear();
      for (let index = first; index < Math.min(to, first + STATES_AT_ONCE); index++) {
        if (!expander.expand(store.vectors, index, batch)) findings.skipped.push(index);
      }
      const { vectors, count } = batch;
      if (count > this.hashes.length) this.hashes = new Int32Array(2 * count);
      const { hashes } = this;
      for (let at = 0; at < count; at++) {
        if (permutations > 1) expander.canonicalise(vectors, at * width);
        hashes[at] = hashOf(vectors, at * width, width);
      }
      store.warm(hashes, count);
      for (let at = 0; at < count; at++) take(vectors, at * width, hashes[at]);
      findings.transitions += batch.transitions;
      for (const it of batch.failures) findings.failures.push(it);
    }
    return findings;
  }
}

/** Changes nothing, so any thread may do it. */
export function scoutRange(tables: Tables, store: StateStore, from: number, to: number): Findings {
  const { width } = tables;
  let fresh = new Int32Array(1 << 16);
  let end = 0;
  const rest = new Scout(new Expander(tables), tables, store).visit(
    from,
    to,
    (vectors, start, hash) => {
      if (store.find(vectors, start, hash) >= 0) return;
      if (end + width >= fresh.length) {
        const full = fresh;
        (fresh = new Int32Array(2 * full.length + width)).set(full);
      }
      for (let slot = 0; slot < width; slot++) fresh[end++] = vectors[start + slot];
      fresh[end++] = hash;
    },
  );
  return { ...rest, fresh: fresh.subarray(0, end) };
}
