/** What one block, or several together, takes of something that all blocks use. */
export interface Share {
  /** A bit for each processor that is stalled. None can be stalled on two blocks at once. */
  stalled: number;
  /** The fewest steps that lead to it. */
  depth: number;
}

/** Where the one block that has moved has messages, in some state. */
export interface Presence extends Share {
  block: number;
  /** The slots of the channels. */
  channels: number[];
}

/** Each block's shares of one kind of resource. */
export interface Shares {
  /** Returns whether the state has a share that is new. States come nearest first. */
  note(vector: Int32Array, presence: Presence): boolean;
  mayFailWithin(steps: number): boolean;
}

export interface Arithmetic<Taken extends Share> {
  /** Need not fill in the fields of `Share` itself. */
  add(first: Taken, second: Taken): Taken;
  keyOf(share: Taken): string;
  fails(sum: Taken): boolean;
}

/** Beyond so many sums, it is simpler to search the blocks together. */
const MOST_SUMS = 1_000_000;

/** Whether some shares of two blocks or more, one from each, add up to a failure within so many steps. */
export function mayAddUpToFailure<Taken extends Share>(
  sharesByBlock: readonly (readonly Taken[])[],
  steps: number,
  arithmetic: Arithmetic<Taken>,
): boolean {
  const sums = new Map<string, Taken>();
  const keep = (sum: Taken): void => {
    const key = arithmetic.keyOf(sum);
    if (sum.depth < (sums.get(key)?.depth ?? Infinity)) sums.set(key, sum);
  };
  let tried = 0;
  for (const shares of sharesByBlock) {
    for (const before of [...sums.values()])
      for (const share of shares) {
        const depth = before.depth + share.depth;
        if ((before.stalled & share.stalled) !== 0 || depth > steps) continue;
        const stalled = before.stalled | share.stalled;
        const sum = { ...arithmetic.add(before, share), stalled, depth };
        if (++tried > MOST_SUMS || arithmetic.fails(sum)) return true;
        keep(sum);
      }
    shares.forEach(keep);
  }
  return false;
}
