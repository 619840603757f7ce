/**
 * A round that threads share has three phases. They *expand* chunks of states into candidates. Each
 * then *sifts* all the candidates that belong to its own part of the store, in order. Last they
 * *commit* the new ones, chunk by chunk. So states get the numbers that one thread would give them.
 */
import { Expander } from '../expander';
import { AT_ONCE, find, type HashIndex, partOf, point, prefetch } from '../hash-index';
import { type Remarks, STATES_AT_ONCE } from '../state-space';
import type { Tables } from '../tables';
import { hashOf } from '../vectors';
import type { Performer } from './crew';

export enum ChunkField {
  /** Where its candidates start among them all, and how many it has. */
  First,
  Candidates,
  Transitions,
  /** The number that its first new state gets. */
  FirstNew,
  Words,
}

export interface Round {
  index: HashIndex;
  from: number;
  to: number;
  /** The candidates wait among the store's own vectors, from this number on. */
  waiting: number;
  /** How many candidates there are. If that passes the room in `hashes`, some have been lost. */
  total: Int32Array;
  hashes: Int32Array;
  chunks: Int32Array;
  /** For each part of the store: by candidate, its bucket, or a negative number if it is not new; and by chunk, how many are new. */
  parts: { buckets: Int32Array; counts: Int32Array }[];
}

export type RoundJob =
  { kind: 'expand'; round: Round; tables: Tables } | { kind: 'sift' | 'commit'; round: Round };

export function chunksOf({ from, to }: Pick<Round, 'from' | 'to'>): number {
  return Math.ceil((to - from) / STATES_AT_ONCE);
}

export function roundPerformer(job: RoundJob): Performer {
  const { round } = job;
  if (job.kind !== 'expand')
    return (task) => void (job.kind === 'sift' ? sift : commit)(round, task);
  const expander = new Expander(job.tables);
  return (chunk) => expand(round, expander, chunk);
}

function expand(round: Round, expander: Expander, chunk: number): Remarks | undefined {
  const { hashes, chunks } = round;
  const { vectors } = round.index;
  const from = round.from + chunk * STATES_AT_ONCE;
  const batch = expander.expandRange(vectors, from, Math.min(round.to, from + STATES_AT_ONCE));
  const { count, transitions, failures, skipped } = batch;
  const { words, stride } = batch.vectors;
  const first = Atomics.add(round.total, 0, count);
  if (first + count > hashes.length) return undefined;
  chunks.set([first, count, transitions], chunk * ChunkField.Words);
  const { words: stored } = vectors;
  const start = (round.waiting + first) * stride;
  for (let at = 0; at < count * stride; at++) stored[start + at] = words[at];
  for (let at = 0; at < count; at++) hashes[first + at] = hashOf(words, at * stride, stride);
  return failures.length + skipped.length > 0
    ? { failures: [...failures], skipped: [...skipped] }
    : undefined;
}

function sift(round: Round, part: number): void {
  const { index, hashes, chunks, waiting, parts } = round;
  const { words, stride } = index.vectors;
  const { buckets, counts } = parts[part];
  const [ownHashes, own] = [new Int32Array(AT_ONCE), new Int32Array(AT_ONCE)];
  for (let chunk = 0; chunk < chunksOf(round); chunk++) {
    let candidate = chunks[chunk * ChunkField.Words + ChunkField.First];
    const end = candidate + chunks[chunk * ChunkField.Words + ChunkField.Candidates];
    let added = 0;
    while (candidate < end) {
      let gathered = 0;
      for (; candidate < end && gathered < AT_ONCE; candidate++) {
        ownHashes[gathered] = hashes[candidate];
        own[gathered] = candidate;
        gathered += +(partOf(hashes[candidate], index.buckets, parts.length) === part);
      }
      prefetch(index, ownHashes, gathered);
      for (let at = 0; at < gathered; at++) {
        const bucket = ~find(
          index.buckets,
          words,
          stride,
          words,
          (waiting + own[at]) * stride,
          ownHashes[at],
        );
        buckets[own[at]] = bucket;
        if (bucket < 0) continue;
        point(index.buckets, bucket, ownHashes[at], waiting + own[at]);
        added++;
      }
    }
    counts[chunk] = added;
  }
}

function commit({ index, hashes, chunks, waiting, parts }: Round, chunk: number): void {
  const { words, stride } = index.vectors;
  const first = chunks[chunk * ChunkField.Words + ChunkField.First];
  const end = first + chunks[chunk * ChunkField.Words + ChunkField.Candidates];
  let state = chunks[chunk * ChunkField.Words + ChunkField.FirstNew];
  for (let candidate = first; candidate < end; candidate++) {
    const hash = hashes[candidate];
    const bucket = parts[partOf(hash, index.buckets, parts.length)].buckets[candidate];
    if (bucket < 0) continue;
    for (let at = 0; at < stride; at++)
      words[state * stride + at] = words[(waiting + candidate) * stride + at];
    point(index.buckets, bucket, hash, state++);
  }
}
