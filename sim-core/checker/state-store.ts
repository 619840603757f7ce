import { allocateWords } from '../state/table';

const MAX_LOAD = 0.7;
const REHASHED_AT_ONCE = 256;

export const MAX_STATES = 150_000_000;

export function hashOf(vectors: ArrayLike<number>, start: number, width: number): number {
  const last = start + width - 1;
  let hash = vectors[last];
  for (let at = start; at < last; at += 2) {
    const pair = (vectors[at] << 16) ^ vectors[at + 1];
    hash = Math.imul(((hash << 13) | (hash >>> 19)) ^ pair, 0x9e3779b1);
  }
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

/** The states seen, in the order seen, which makes it the search's queue too. Other threads may read it. */
export class StateStore {
  vectors: Uint16Array | Uint32Array;
  count = 0;
  /** Keeps the compiler from dropping the loads that only warm the cache. */
  warmth = 0;
  /** Each holds 1 + a state's index, under the bits of its hash that did not choose the slot. */
  private slots = allocateWords(1 << 12, true);

  constructor(
    readonly width: number,
    private readonly isWide: boolean,
  ) {
    this.vectors = this.allocate(1 << 12);
  }

  /** Pages that have never been touched take no memory. */
  get bytes(): number {
    return this.count * this.width * this.vectors.BYTES_PER_ELEMENT + this.slots.byteLength;
  }

  /** The state's index, or the complement of the slot where it would go. */
  find(source: Int32Array, start: number, hash: number): number {
    const { slots, vectors, width } = this;
    const mask = slots.length - 1;
    for (let at = hash & mask; ; at = (at + 1) & mask) {
      const held = slots[at];
      if (held === 0) return ~at;
      if (((held ^ hash) & ~mask) !== 0) continue;
      const base = ((held & mask) - 1) * width;
      let slot = 0;
      while (slot < width && vectors[base + slot] === source[start + slot]) slot++;
      if (slot === width) return (held & mask) - 1;
    }
  }

  /** False if it was there already. */
  add(source: Int32Array, start: number, hash: number): boolean {
    const { width } = this;
    const found = this.find(source, start, hash);
    if (found >= 0) return false;
    const base = this.count * width;
    if (base + width > this.vectors.length) this.growVectors();
    const { vectors } = this;
    for (let slot = 0; slot < width; slot++) vectors[base + slot] = source[start + slot];
    this.slots[~found] = (hash & -this.slots.length) | ++this.count;
    if (this.count > MAX_LOAD * this.slots.length) this.growSlots();
    return true;
  }

  vectorAt(index: number): Int32Array {
    return Int32Array.from(this.vectors.subarray(index * this.width, (index + 1) * this.width));
  }

  /** Brings slots into the cache. Misses that do not wait for each other overlap. */
  warm(hashes: Int32Array, count: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let warmth = 0;
    for (let at = 0; at < count; at++) warmth ^= slots[hashes[at] & mask];
    this.warmth = warmth;
  }

  private allocate(states: number): Uint16Array | Uint32Array {
    const length = Math.min(states * this.width, 2 ** 32 - 1);
    return this.isWide
      ? new Uint32Array(new SharedArrayBuffer(4 * length))
      : new Uint16Array(new SharedArrayBuffer(2 * length));
  }

  private growVectors(): void {
    const old = this.vectors;
    this.vectors = this.allocate(this.count * (this.count < 2 ** 22 ? 16 : 2));
    this.vectors.set(old);
  }

  private growSlots(): void {
    const { vectors, width } = this;
    const slots = allocateWords(2 * this.slots.length, true);
    const mask = slots.length - 1;
    const hashes = new Int32Array(REHASHED_AT_ONCE);
    this.slots = slots;
    for (let first = 0; first < this.count; first += hashes.length) {
      const count = Math.min(hashes.length, this.count - first);
      for (let it = 0; it < count; it++) hashes[it] = hashOf(vectors, (first + it) * width, width);
      this.warm(hashes, count);
      for (let it = 0; it < count; it++) {
        let at = hashes[it] & mask;
        while (slots[at] !== 0) at = (at + 1) & mask;
        slots[at] = (hashes[it] & ~mask) | (first + it + 1);
      }
    }
  }
}
