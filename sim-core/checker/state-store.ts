import { pack, unpack, type Packing } from './packing';
import { allocateVectors, enlarged, hashOf, type Vectors } from './vectors';

const MAX_LOAD = 0.7;
/** Below this many states, room costs less than moving. */
const SMALL = 1 << 22;
/** Cache misses that do not wait for each other overlap, so states are looked up this many at a time. */
const AT_ONCE = 256;

const hashes = new Int32Array(AT_ONCE);
const candidates = new Int32Array(AT_ONCE);

export const MAX_STATES = 150_000_000;

/** The states seen, in the order seen, which makes it the search's queue too. Other threads may read the vectors. */
export class StateStore {
  vectors: Vectors;
  count = 0;
  /** Each holds 1 + a state's index, under the bits of its hash that did not choose the bucket. */
  private buckets: Int32Array = new Int32Array(1 << 12);

  constructor(public packing: Packing) {
    this.vectors = allocateVectors(packing.stride, 1 << 12, true);
  }

  /** Pages that have never been touched take no memory. */
  get bytes(): number {
    return 4 * this.count * this.vectors.stride + this.buckets.byteLength;
  }

  idsAt(index: number, ids: Int32Array): Int32Array {
    unpack(this.packing, this.vectors.words, index * this.vectors.stride, ids);
    return ids;
  }

  /** Negative if it has not been seen. */
  indexOf({ words, stride }: Vectors, index: number): number {
    return this.find(words, index * stride, hashOf(words, index * stride, stride));
  }

  addAll({ words, stride }: Vectors, total: number): void {
    for (let first = 0; first < total; first += AT_ONCE) {
      this.makeRoom();
      const count = Math.min(AT_ONCE, total - first);
      const { buckets } = this;
      const stored = this.vectors.words;
      this.prefetch(words, first, count);
      for (let it = 0; it < count; it++) {
        const start = (first + it) * stride;
        const found = this.find(words, start, hashes[it]);
        if (found >= 0) continue;
        for (let at = 0; at < stride; at++) stored[this.count * stride + at] = words[start + at];
        buckets[~found] = (hashes[it] & -buckets.length) | ++this.count;
      }
    }
  }

  repack(packing: Packing, width: number): void {
    const { stride, capacity } = this.vectors;
    const target =
      packing.stride === stride ? this.vectors : allocateVectors(packing.stride, capacity, true);
    const ids = new Int32Array(width);
    for (let index = 0; index < this.count; index++)
      pack(packing, this.idsAt(index, ids), target.words, index * packing.stride);
    [this.packing, this.vectors] = [packing, target];
    this.rehash(this.buckets);
  }

  /** The state's index, or the complement of the bucket where it would go. */
  private find(words: Int32Array, start: number, hash: number): number {
    const { buckets } = this;
    const { words: stored, stride } = this.vectors;
    const mask = buckets.length - 1;
    for (let bucket = hash & mask; ; bucket = (bucket + 1) & mask) {
      const held = buckets[bucket];
      if (held === 0) return ~bucket;
      if (((held ^ hash) & ~mask) !== 0) continue;
      const index = (held & mask) - 1;
      let difference = 0;
      for (let at = 0; at < stride; at++)
        difference |= words[start + at] ^ stored[index * stride + at];
      if (difference === 0) return index;
    }
  }

  /** Fills `hashes`, and brings each one's bucket into the cache, and then the state that it may equal. */
  private prefetch(words: Int32Array, first: number, count: number): void {
    const { buckets } = this;
    const { words: stored, stride } = this.vectors;
    const mask = buckets.length - 1;
    for (let it = 0; it < count; it++) hashes[it] = hashOf(words, (first + it) * stride, stride);
    for (let it = 0; it < count; it++) candidates[it] = buckets[hashes[it] & mask];
    for (let it = 0; it < count; it++) {
      const isLikely = +(((candidates[it] ^ hashes[it]) & ~mask) === 0);
      candidates[it] = stored[(candidates[it] & mask & -isLikely) * stride];
    }
  }

  private makeRoom(): void {
    const needed = this.count + AT_ONCE + 1;
    if (needed > this.vectors.capacity)
      this.vectors = enlarged(this.vectors, needed < SMALL ? 16 : 2);
    if (needed > MAX_LOAD * this.buckets.length)
      this.rehash(new Int32Array((needed < SMALL ? 4 : 2) * this.buckets.length));
  }

  private rehash(buckets: Int32Array): void {
    const { words } = this.vectors;
    const mask = buckets.length - 1;
    // Even new pages are written first: reading one and then writing it would fault twice.
    this.buckets = buckets.fill(0);
    for (let first = 0; first < this.count; first += AT_ONCE) {
      const count = Math.min(AT_ONCE, this.count - first);
      this.prefetch(words, first, count);
      for (let it = 0; it < count; it++) {
        let bucket = hashes[it] & mask;
        while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
        buckets[bucket] = (hashes[it] & ~mask) | (first + it + 1);
      }
    }
  }
}
