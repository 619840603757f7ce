import { KeyedTable } from '../state/keyed-table';
import { allocateWords } from '../state/table';

/** Each unit's row. The masks have a bit for each node. */
export enum UnitField {
  Stalled,
  Valid,
  Writable,
  /** Where its processors' moves start in `code`: a count, then the address of each outcome. 0 until known. */
  Moves,
  Words,
}

/** An outcome, in `code`. The messages sent follow it. */
export enum OutcomeField {
  /** The processor that must be free, as a bit. */
  Actor,
  /** The next unit, or the complement of an index into `FAILURES`. */
  Next,
  /** 0, or 1 + the value read, or 3 + the value written. A read of bytes that never came is 5. */
  Performed,
  Sends,
  Words,
}

export enum Performed {
  Nothing = 0,
  Read0 = 1,
  Wrote0 = 3,
  ReadNothing = 5,
}

/** The third word of a record of `deliveries` or `pushes`. */
export const MEMO = 2;
export const OVERFULL = -1;

/** A growing array that other threads can read. */
export class Column {
  words = allocateWords(1024, true);
  length = 0;

  /** Returns where they start. */
  push(...values: number[]): number {
    const start = this.length;
    if ((this.length += values.length) > this.words.length) {
      const larger = allocateWords(2 * this.length, true);
      larger.set(this.words);
      this.words = larger;
    }
    this.words.set(values, start);
    return start;
  }
}

/**
 * All that expanding a state needs, as numbers. Units, messages and channel contents are known by
 * ids; channel 0 is the empty one.
 */
export class Tables {
  readonly units = new Column();
  /** The slots of each message's channel and of the unit that it is for. */
  readonly messages = new Column();
  /** For each position that may be delivered: the message there or -1, and the channel without it. */
  readonly channels = new Column();
  readonly code = new Column();
  /** (unit, message) to an outcome, and (channel, message) to a longer channel. */
  readonly deliveries = new KeyedTable(MEMO + 1, 1, true);
  readonly pushes = new KeyedTable(MEMO + 1, 1, true);
  /** By id and then permutation, what each unit and channel becomes. */
  readonly unitImages = new Column();
  readonly channelImages = new Column();
  /** By permutation and then slot, the slot whose content moves there. */
  readonly sources = new Column();

  constructor(
    readonly width: number,
    readonly isWide: boolean,
    readonly unitSlots: number,
    readonly unitsPerBlock: number,
    /** How many messages of a channel may be delivered next. */
    readonly positions: number,
    readonly permutations: number,
  ) {
    this.code.push(0);
  }
}
