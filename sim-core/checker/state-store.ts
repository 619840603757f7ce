import { allocateWords } from '../engine/table';
import { AT_ONCE, find, type HashIndex, point, prefetch, reindex } from './hash-index';
import { pack, type Packing, unpack } from './packing';
import { type Crew, partsFor } from './threads/crew';
import { allocateVectors, enlarged, hashOf, type Vectors } from './vectors';

const MAX_LOAD = 0.7;
/** Below this many states, room costs less than moving. */
const LARGE = 1 << 24;

const hashes = new Int32Array(AT_ONCE);

export const MAX_STATES = 150_000_000;

/** The states seen, in the order seen, which makes it the search's queue too. */
export class StateStore {
  readonly index: HashIndex;
  count = 0;

  constructor(
    public packing: Packing,
    private readonly crew?: Crew,
  ) {
    this.index = {
      vectors: allocateVectors(packing.stride, 1 << 12, true),
      buckets: allocateWords(1 << 14, true),
    };
  }

  get vectors(): Vectors {
    return this.index.vectors;
  }

  /** Pages that have never been touched take no memory. */
  get bytes(): number {
    return 4 * this.count * this.vectors.stride + this.index.buckets.byteLength;
  }

  idsAt(state: number, ids: Int32Array): Int32Array {
    unpack(this.packing, this.vectors.words, state * this.vectors.stride, ids);
    return ids;
  }

  /** Negative if it has not been seen. */
  indexOf({ words, stride }: Vectors, at: number): number {
    return find(
      this.index.buckets,
      this.vectors.words,
      stride,
      words,
      at * stride,
      hashOf(words, at * stride, stride),
    );
  }

  addAll({ words, stride }: Vectors, total: number): void {
    const { index } = this;
    for (let first = 0; first < total; first += AT_ONCE) {
      const count = Math.min(AT_ONCE, total - first);
      this.makeRoom(count);
      const { buckets } = index;
      const stored = index.vectors.words;
      let next = this.count;
      for (let at = 0; at < count; at++) hashes[at] = hashOf(words, (first + at) * stride, stride);
      prefetch(index, hashes, count);
      for (let at = 0; at < count; at++) {
        const start = (first + at) * stride;
        const found = find(buckets, stored, stride, words, start, hashes[at]);
        if (found >= 0) continue;
        for (let word = 0; word < stride; word++)
          stored[next * stride + word] = words[start + word];
        point(buckets, ~found, hashes[at], next++);
      }
      this.count = next;
    }
  }

  repack(packing: Packing, width: number): void {
    const { stride, capacity } = this.vectors;
    const target =
      packing.stride === stride ? this.vectors : allocateVectors(packing.stride, capacity, true);
    const ids = new Int32Array(width);
    for (let state = 0; state < this.count; state++)
      pack(packing, this.idsAt(state, ids), target.words, state * packing.stride);
    [this.packing, this.index.vectors] = [packing, target];
    this.reindex();
  }

  /** For so many new states, and as many again beyond them that are only held for a while. */
  makeRoom(more: number): void {
    const { index } = this;
    const needed = this.count + 2 * more + 1;
    // Pages take no memory until they are touched, whereas an array that has been outgrown lingers.
    while (needed > index.vectors.capacity)
      index.vectors = enlarged(index.vectors, needed < LARGE ? 16 : 4);
    let { length } = index.buckets;
    while (this.count + more > MAX_LOAD * length || needed > length)
      length *= length < LARGE ? 4 : 2;
    if (length === index.buckets.length) return;
    index.buckets = allocateWords(length, true);
    this.reindex();
  }

  private reindex(): void {
    const { crew, index, count } = this;
    if (crew === undefined || count < crew.leastStates) return reindex(index, count, 0, 1);
    const parts = partsFor(crew);
    crew.run({ kind: 'reindex', index, count, parts }, parts);
  }
}
