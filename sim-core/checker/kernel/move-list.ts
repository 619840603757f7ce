import type { Batch, Gap } from '../batch';
import { allocateVectors, type Vectors } from '../vectors';

/** A move that a state offers. */
export enum MoveField {
  State,
  /** The slot of the unit that takes the step. */
  Unit,
  /** The channel that it takes a message from, or else the unit. */
  Slot,
  /** The channel without that message. */
  Rest,
  Label,
  /** Its address in `code`. */
  Outcome,
  Words,
}

/** What the kernel's passes hand on to each other: a few states, and their moves in the order of the states. */
export class MoveList {
  states = allocateVectors(1, 0);
  from = 0;
  to = 0;
  words: Int32Array = new Int32Array(MoveField.Words << 10);
  end = 0;
  /** By state, counted from `from`: 1 if a rule of coherence is broken, and 1 if a gap was met. */
  readonly isIncoherent: Uint8Array;
  readonly isSkipped: Uint8Array;
  private skipped = 0;

  constructor(
    mostStates: number,
    readonly batch: Batch,
  ) {
    this.isIncoherent = new Uint8Array(mostStates);
    this.isSkipped = new Uint8Array(mostStates);
  }

  begin(states: Vectors, from: number, to: number): void {
    this.states = states;
    this.from = from;
    this.to = to;
    this.end = this.skipped = 0;
    for (let at = 0; at < to - from; at++) this.isSkipped[at] = 0;
  }

  /** Makes room for so many moves after `end`, and returns the words, which may be new. */
  reserve(end: number, moves: number): Int32Array {
    const needed = end + moves * MoveField.Words;
    if (needed > this.words.length) {
      const larger = new Int32Array(2 * needed);
      larger.set(this.words);
      this.words = larger;
    }
    return this.words;
  }

  fail(failure: number, state: number, label: number): void {
    this.batch.failures.push(failure, state, label);
  }

  /** Only a state's first gap is told. */
  skip(state: number, kind: Gap['kind'], slot: number, id: number, detail: number): void {
    if (this.isSkipped[state - this.from] === 1) return;
    this.isSkipped[state - this.from] = 1;
    this.skipped++;
    this.batch.skipped.push({ state, kind, slot, id, detail });
  }

  /** The moves of a skipped state are counted when it is expanded again. */
  countOfExpanded(): number {
    if (this.skipped === 0) return this.end / MoveField.Words;
    let count = 0;
    for (let move = 0; move < this.end; move += MoveField.Words)
      count += 1 - this.isSkipped[this.words[move + MoveField.State] - this.from];
    return count;
  }
}

export function writeMove(
  words: Int32Array,
  move: number,
  state: number,
  unit: number,
  slot: number,
  rest: number,
  label: number,
  outcome: number,
): void {
  words[move + MoveField.State] = state;
  words[move + MoveField.Unit] = unit;
  words[move + MoveField.Slot] = slot;
  words[move + MoveField.Rest] = rest;
  words[move + MoveField.Label] = label;
  words[move + MoveField.Outcome] = outcome;
}
