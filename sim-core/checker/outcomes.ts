import type { Outcome } from './stepper';

/** An outcome, in `code`. The messages sent follow it. */
export enum OutcomeField {
  /** The processor that must be free, as a bit. */
  Actor,
  /** The next unit, or the complement of an index into `FAILURES`. */
  Next,
  Performed,
  Move,
  /** The controller that moves, or whose access is performed. */
  Node,
  /** The outcome of the same step under the next choice, or 0. */
  Other,
  Sends,
  Words,
}

/** What an outcome's access does when the value last written is 0, or is 1, as bits. */
export enum Performed {
  StaleAt0 = 1,
  StaleAt1 = 2,
  Changes0 = 4,
  Changes1 = 8,
  /** It read bytes that never came, which no consistency excuses. */
  NoData = 32,
}

export enum Move {
  /** A delivery, or a directory's eviction. */
  Other,
  Processor,
  /** A processor's access that faults. */
  Miss,
  Release,
  Acquire,
}

export function effectOf({ performed }: Outcome): number {
  let bits = 0;
  for (const before of [0, 1]) {
    let latest = before;
    for (const { isWrite, value } of performed) {
      if (isWrite) latest = value;
      else if (value !== latest)
        bits |= (Performed.StaleAt0 << before) | (value >> 1 === 0 ? 0 : Performed.NoData);
    }
    if (latest !== before) bits |= Performed.Changes0 << before;
  }
  return bits;
}
