import { allocateVectors, enlarged } from './vectors';

const MOVES_PER_SLOT = 4096;
export const CHOICES_PER_MOVE = 64;
/** The label of a failure that lies in the state itself, and not in a step from it. */
export const NO_MOVE = -1;

/** The label of a move's first outcome. Each further choice adds 1. */
export function labelOf(slot: number, index: number): number {
  return (slot * MOVES_PER_SLOT + index) * CHOICES_PER_MOVE;
}

/** Which move led to a successor: a slot, the unit's move or the channel's position, and which of its outcomes. */
export function decodeMove(label: number): { slot: number; index: number; choice: number } {
  const move = Math.floor(label / CHOICES_PER_MOVE);
  return {
    slot: Math.floor(move / MOVES_PER_SLOT),
    index: move % MOVES_PER_SLOT,
    choice: label % CHOICES_PER_MOVE,
  };
}

/** What the tables lacked to expand a state, about the unit or channel `id` in `slot`. */
export interface Gap {
  state: number;
  kind: 'moves' | 'delivery' | 'push' | 'refinement' | 'ledger' | 'verdict';
  slot: number;
  id: number;
  /** The message of a delivery or a push, the pending outcome of a refinement, or the notes for a ledger. */
  detail: number;
}

/** The successors of some states, with how each came about. */
export class Batch {
  labels = new Int32Array(1 << 10);
  vectors = allocateVectors(1, this.labels.length);
  count = 0;
  transitions = 0;
  /** Triples: the index into `FAILURES`, the state, the move. */
  failures: number[] = [];
  /** The states that met a gap, and so must be expanded again. */
  skipped: Gap[] = [];
  /** When a state is only judged: the moves that stall, or lack room. */
  blocked: number[] = [];
  /** And each outcome of a message that could be at the head of its queue, with the slot of its channel. */
  heads: { slot: number; outcome: number }[] = [];

  clear(stride: number): void {
    this.count = this.transitions = 0;
    if (this.failures.length > 0) this.failures = [];
    if (this.skipped.length > 0) this.skipped = [];
    if (this.blocked.length > 0) this.blocked = [];
    if (this.heads.length > 0) this.heads = [];
    if (stride !== this.vectors.stride) this.vectors = allocateVectors(stride, this.labels.length);
  }

  /** Makes room for so many more successors. */
  reserve(more: number): void {
    while (this.count + more > this.labels.length) {
      const { labels } = this;
      this.vectors = enlarged(this.vectors, 2);
      (this.labels = new Int32Array(2 * labels.length)).set(labels);
    }
  }
}
