import { allocateWords } from '../state/table';
import {
  allocateVectors,
  areEqual,
  copyVector,
  enlarged,
  hashOf,
  type VectorFormat,
  type Vectors,
} from './vectors';

const MAX_LOAD = 0.7;
const REHASHED_AT_ONCE = 256;

export const MAX_STATES = 150_000_000;

/** The states seen, in the order seen, which makes it the search's queue too. Other threads may read it. */
export class StateStore {
  vectors: Vectors;
  count = 0;
  /** Keeps the compiler from dropping the loads that only warm the cache. */
  warmth = 0;
  /** Each holds 1 + a state's index, under the bits of its hash that did not choose the slot. */
  private slots = allocateWords(1 << 12, true);

  constructor(format: VectorFormat) {
    this.vectors = allocateVectors(format, 1 << 12, true);
  }

  /** Pages that have never been touched take no memory. */
  get bytes(): number {
    return 4 * this.count * this.vectors.stride + this.slots.byteLength;
  }

  /** The state's index, or the complement of the slot where it would go. */
  find(source: Vectors, index: number, hash: number): number {
    const { slots, vectors } = this;
    const mask = slots.length - 1;
    for (let at = hash & mask; ; at = (at + 1) & mask) {
      const held = slots[at];
      if (held === 0) return ~at;
      if (((held ^ hash) & ~mask) !== 0) continue;
      if (areEqual(source, index, vectors, (held & mask) - 1)) return (held & mask) - 1;
    }
  }

  /** False if it was there already. */
  add(source: Vectors, index: number, hash: number): boolean {
    const found = this.find(source, index, hash);
    if (found >= 0) return false;
    if (this.count === this.vectors.capacity)
      this.vectors = enlarged(this.vectors, this.count < 2 ** 22 ? 16 : 2);
    copyVector(source, index, this.vectors, this.count);
    this.slots[~found] = (hash & -this.slots.length) | ++this.count;
    if (this.count > MAX_LOAD * this.slots.length) this.growSlots();
    return true;
  }

  /** Brings slots into the cache. Misses that do not wait for each other overlap. */
  warm(hashes: Int32Array, count: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let warmth = 0;
    for (let at = 0; at < count; at++) warmth ^= slots[hashes[at] & mask];
    this.warmth = warmth;
  }

  private growSlots(): void {
    const { vectors } = this;
    const slots = allocateWords(2 * this.slots.length, true);
    const mask = slots.length - 1;
    const hashes = new Int32Array(REHASHED_AT_ONCE);
    this.slots = slots;
    for (let first = 0; first < this.count; first += hashes.length) {
      const count = Math.min(hashes.length, this.count - first);
      for (let it = 0; it < count; it++) hashes[it] = hashOf(vectors, first + it);
      this.warm(hashes, count);
      for (let it = 0; it < count; it++) {
        let at = hashes[it] & mask;
        while (slots[at] !== 0) at = (at + 1) & mask;
        slots[at] = (hashes[it] & ~mask) | (first + it + 1);
      }
    }
  }
}
