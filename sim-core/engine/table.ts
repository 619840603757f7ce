import { InputError } from '../input-error';

/** Addresses are 32-bit integers, and a table doubles. */
const MAX_WORDS = 2 ** 31;

/** The address of no record. */
export const NONE = 0;

/**
 * Records of equal size in one growing array. A record is known by the address of its first word,
 * so a field is `words[record + Field.X]`. `add` may replace `words`.
 */
export class Table {
  words: Int32Array;
  /** How many records are in use. */
  size = 0;
  private end: number;
  private freed = NONE;

  /** The words before `start` belong to the caller. */
  constructor(
    readonly stride: number,
    private readonly start = 1,
  ) {
    this.end = start;
    this.words = allocateWords(start + 16 * stride);
  }

  /** A new record is all zeros; one that is used again still holds its old words. */
  add(): number {
    this.size++;
    let record = this.freed;
    if (record !== NONE) {
      this.freed = this.words[record];
      return record;
    }
    record = this.end;
    this.end += this.stride;
    if (this.end > this.words.length) {
      const larger = allocateWords(2 * this.words.length);
      larger.set(this.words);
      this.words = larger;
    }
    return record;
  }

  free(record: number): void {
    this.size--;
    this.words[record] = this.freed;
    this.freed = record;
  }

  /** Counts records from 0, for those who keep something beside each. */
  ordinalOf(record: number): number {
    return ((record - this.start) / this.stride) | 0;
  }

  inUse(): number[] {
    const freed = new Set<number>();
    for (let it = this.freed; it !== NONE; it = this.words[it]) freed.add(it);
    return [...this.all()].filter((it) => !freed.has(it));
  }

  /** Every record in the order added, for a table from which none has been freed. */
  *all(): Generator<number> {
    for (let record = this.start; record < this.end; record += this.stride) yield record;
  }
}

/** Faster than `TypedArray.set` for the few words of a block, and allocates nothing. */
export function copyWords(
  to: Int32Array,
  toAt: number,
  from: Int32Array,
  fromAt: number,
  count: number,
): void {
  for (let word = 0; word < count; word++) to[toAt + word] = from[fromAt + word];
}

export function allocateWords(count: number, isShared = false): Int32Array {
  try {
    if (count < MAX_WORDS)
      return isShared ? new Int32Array(new SharedArrayBuffer(4 * count)) : new Int32Array(count);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new InputError(
    `There is not enough memory for a table of ${Math.ceil(count / 2 ** 18)} MiB. Try fewer nodes, fewer blocks or smaller ones.`,
  );
}

/** A record beside each of another table's, by its ordinal. It starts as zeros. */
export class SideTable extends Table {
  at(ordinal: number): number {
    while (this.size <= ordinal) this.add();
    return 1 + ordinal * this.stride;
  }
}
