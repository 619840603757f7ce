import { hashOf, type Vectors } from './vectors';

/** The buckets are cut into this many shards. No probe leaves its shard, so threads can fill different ones at once. */
export const SHARDS = 16;
const SHARD_BITS = 4;
/** Cache misses that do not wait for each other overlap, so states are looked up this many at a time. */
export const AT_ONCE = 256;

/** Finds packed states by their hashes. It is plain data, in memory that threads share. */
export interface HashIndex {
  vectors: Vectors;
  /** Each holds 1 + a state's number, under the bits of its hash that did not choose the bucket. */
  buckets: Int32Array;
}

const touched = new Int32Array(AT_ONCE);

/** The state's number, or the complement of the bucket where it would go. */
export function find(
  buckets: Int32Array,
  stored: Int32Array,
  stride: number,
  words: Int32Array,
  start: number,
  hash: number,
): number {
  const mask = buckets.length - 1;
  for (let bucket = hash & mask; ; bucket = bucketAfter(bucket, mask)) {
    const held = buckets[bucket];
    if (held === 0) return ~bucket;
    if (((held ^ hash) & ~mask) !== 0) continue;
    const state = (held & mask) - 1;
    let difference = 0;
    for (let at = 0; at < stride; at++)
      difference |= words[start + at] ^ stored[state * stride + at];
    if (difference === 0) return state;
  }
}

export function point(buckets: Int32Array, bucket: number, hash: number, state: number): void {
  buckets[bucket] = (hash & -buckets.length) | (state + 1);
}

/** Brings each hash's bucket into the processor's cache, and then the state that it may stand for. */
export function prefetch({ buckets, vectors }: HashIndex, hashes: Int32Array, count: number): void {
  const { words, stride } = vectors;
  const mask = buckets.length - 1;
  for (let at = 0; at < count; at++) touched[at] = buckets[hashes[at] & mask];
  for (let at = 0; at < count; at++) {
    const isLikely = +(((touched[at] ^ hashes[at]) & ~mask) === 0);
    touched[at] = words[(touched[at] & mask & -isLikely) * stride];
  }
}

/** Which of so many parts, each a run of whole shards, a hash belongs to. */
export function partOf(hash: number, buckets: Int32Array, parts: number): number {
  const shard = (hash >>> (Math.clz32(SHARDS) - Math.clz32(buckets.length))) & (SHARDS - 1);
  return (shard * parts) >> SHARD_BITS;
}

/** Fills one part of the buckets afresh, for the first `count` states. */
export function reindex(index: HashIndex, count: number, part: number, parts: number): void {
  const { buckets } = index;
  const { words, stride } = index.vectors;
  const mask = buckets.length - 1;
  const startOf = (which: number): number =>
    Math.ceil((which * SHARDS) / parts) * (buckets.length / SHARDS);
  // Even new pages are written first: reading one and then writing it would fault twice.
  buckets.fill(0, startOf(part), startOf(part + 1));
  const [hashes, states] = [new Int32Array(AT_ONCE), new Int32Array(AT_ONCE)];
  for (let state = 0; state < count;) {
    let gathered = 0;
    for (; state < count && gathered < AT_ONCE; state++) {
      const hash = (hashes[gathered] = hashOf(words, state * stride, stride));
      states[gathered] = state;
      gathered += +(partOf(hash, buckets, parts) === part);
    }
    for (let at = 0; at < gathered; at++) touched[at] = buckets[hashes[at] & mask];
    for (let at = 0; at < gathered; at++) {
      let bucket = hashes[at] & mask;
      while (buckets[bucket] !== 0) bucket = bucketAfter(bucket, mask);
      point(buckets, bucket, hashes[at], states[at]);
    }
  }
}

function bucketAfter(bucket: number, mask: number): number {
  const withinShard = mask >>> SHARD_BITS;
  return (bucket & ~withinShard) | ((bucket + 1) & withinShard);
}
