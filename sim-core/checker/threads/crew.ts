import { type HashIndex, reindex, SHARDS } from '../hash-index';
import type { Remarks } from '../state-space';
import { type RoundJob, roundPerformer } from './round-tasks';

/** Work that is cut into tasks, which any thread may take. It is plain data, and its arrays are shared. */
export type Job = RoundJob | { kind: 'reindex'; index: HashIndex; count: number; parts: number };

export type Performer = (task: number) => Remarks | undefined;

/** The threads that share a search, the searching thread among them. */
export interface Crew {
  readonly size: number;
  /** A store with fewer states than this would not repay starting the others. */
  readonly leastStates: number;
  /** Returns once every task is done, with what they had to say, in the order of the tasks. */
  run(job: Job, tasks: number): Remarks[];
}

/** Into how many parts a crew cuts the store. */
export function partsFor({ size }: Crew): number {
  return Math.min(size, SHARDS);
}

export function performerOf(job: Job): Performer {
  return job.kind === 'reindex'
    ? (part) => void reindex(job.index, job.count, part, job.parts)
    : roundPerformer(job);
}
