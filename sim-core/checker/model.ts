import { WORD_BYTES } from '../model/addresses';
import type { FailureKind } from '../model/halt';
import { pageOfBlock } from '../model/trace-step';

/** The machine to explore. */
export interface Model {
  nodes: number;
  /** For a protocol that has controllers for each cluster. */
  clusters?: number;
  blocks: number;
  /** How many nodes the blocks' homes are dealt round. By default, all. */
  homes?: number;
  /** How many blocks a cache has room for. By default, all. */
  frames?: number;
  /** Of each block. */
  words: number;
  reorder: number;
  /** The most that a channel or a deferred queue may hold. */
  queueBound: number;
  /** The capacity of every virtual network's queues, in place of the protocol's own. */
  queueCapacity?: number;
  /** No access that would fault begins while this many messages are in flight, or processors stalled. */
  concurrency?: number;
}

export const MAX_MODEL_NODES = 30;
/** A mask has a bit for each of a block's controllers. */
export const MAX_MODEL_CONTROLLERS = 31;

/** The last slot of a state has this many bits, and needs one for each word of each block. */
export const MAX_HISTORY_BITS = 31;
export const PAGE_BYTES = 4096;

export type Verdict = 'ok' | 'incomplete' | FailureKind;

/** Failures in order of precedence, for when two lie equally far from the start. */
export const FAILURES = [
  'unhandled',
  'error',
  'stale-data',
  'overflow',
  'coherence',
  'deadlock',
  'livelock',
  'lost-data',
  'forbidden',
] as const satisfies FailureKind[];

export function startOfBlock(model: Model, block: number): number {
  return pageOfBlock(model, block) * PAGE_BYTES;
}

export function addressOfWord(model: Model, block: number, word: number): string {
  return `0x${(startOfBlock(model, block) + word * WORD_BYTES).toString(16)}`;
}

/** Why a search must do without a reduction, as a note tells the user. */
export const NO_SYMMETRY =
  'Symmetry was not used: the protocol treats some nodes differently from others.';
export const ORBIT_TOO_LARGE = 'Symmetry was not used: so many nodes have too many renamings.';

/** The proof of symmetry does not cover some step, so every step must be compared with its renamings. */
export const UNPROVEN = 'unproven';

/** Thrown when a search finds that it was set up too narrowly, and must start again. */
export class Restart extends Error {
  /** `need` is one of the three above, or a kind of channel. */
  constructor(readonly need: string) {
    super(need);
  }
}
