import { KeyedTable } from '../engine/keyed-table';
import type { MachineState } from '../engine/machine-state';
import { formatAddress, unitModulo, WORD_BYTES } from './addresses';

export interface Geometry {
  nodes: number;
  blockBytes: number;
  pageBytes: number;
}

enum Block {
  High,
  Low,
  Home,
  /** The start of its list of entries. */
  FirstEntry,
  /** Its home's entry, once there is one. */
  HomeEntry,
  /** The entry that wrote last. */
  Writer,
  /** For each word its last value, and when that was written. */
  Latest,
}

/** The blocks that a run has touched, each with what a read of it should return. */
export class Blocks {
  readonly blockWords: number;
  /** Chooses the home of a block that is new. By default, pages are dealt round the nodes. */
  homeOf?: (high: number, low: number) => number | undefined;
  /** Set where a word holds only 0 or 1, as in the checker, so that a protocol's arithmetic wraps at 2. */
  hasOneBitWords = false;
  private readonly table: KeyedTable;
  private readonly clock: { writes: number };
  private readonly offsetMask: number;

  constructor(
    state: MachineState,
    private readonly geometry: Geometry,
  ) {
    this.blockWords = geometry.blockBytes / WORD_BYTES;
    this.offsetMask = geometry.blockBytes - 1;
    this.table = state.keep(new KeyedTable(Block.Latest + 2 * this.blockWords));
    this.clock = state.keep({ writes: 0 });
  }

  containing(high: number, low: number): number {
    const start = low & ~this.offsetMask;
    return this.table.find(high, start) || this.add(high, start);
  }

  /** `NONE` for a block that has not been touched. */
  find(high: number, low: number): number {
    return this.table.find(high, low & ~this.offsetMask);
  }

  all(): number[] {
    return [...this.table.all()];
  }

  wordOf(low: number): number {
    return (low & this.offsetMask) >> 2;
  }

  home(block: number): number {
    return this.table.words[block + Block.Home];
  }

  firstEntry(block: number): number {
    return this.table.words[block + Block.FirstEntry];
  }

  setFirstEntry(block: number, entry: number): void {
    this.table.words[block + Block.FirstEntry] = entry;
  }

  homeEntry(block: number): number {
    return this.table.words[block + Block.HomeEntry];
  }

  setHomeEntry(block: number, entry: number): void {
    this.table.words[block + Block.HomeEntry] = entry;
  }

  /** The low 32 bits of its address. */
  low(block: number): number {
    return this.table.words[block + Block.Low];
  }

  high(block: number): number {
    return this.table.words[block + Block.High];
  }

  /** A bank has only some of the pages, which must still use all its sets. */
  setIndex(block: number, { sets, banks = 1 }: { sets: number; banks?: number }): number {
    if (banks > 1) return Number(this.numberInBank(block, banks) % BigInt(sets));
    const { words } = this.table;
    const { blockBytes } = this.geometry;
    return unitModulo(words[block + Block.High], words[block + Block.Low], blockBytes, sets);
  }

  address(block: number, word = 0): string {
    const { words } = this.table;
    return formatAddress(words[block + Block.High], words[block + Block.Low] + word * WORD_BYTES);
  }

  /** What a word holds once a protocol has put this in it. */
  fitted(value: number): number {
    return this.hasOneBitWords ? value & 1 : value;
  }

  /** The last value that any processor wrote to a word. */
  latest(block: number, word: number): number {
    return this.table.words[block + Block.Latest + 2 * word];
  }

  /** Time, as a count of writes that wraps. */
  get now(): number {
    return this.clock.writes;
  }

  isWrittenSince(block: number, word: number, time: number): boolean {
    const written = this.table.words[block + Block.Latest + 2 * word + 1];
    return written !== 0 && ((written - time) | 0) > 0;
  }

  lastWriter(block: number): number {
    return this.table.words[block + Block.Writer];
  }

  recordWrite(block: number, word: number, value: number, entry: number): void {
    const { words } = this.table;
    words[block + Block.Writer] = entry;
    words[block + Block.Latest + 2 * word] = value;
    words[block + Block.Latest + 2 * word + 1] = this.clock.writes = (this.clock.writes + 1) | 0;
  }

  ordinalOf(block: number): number {
    return this.table.ordinalOf(block);
  }

  start(block: number): bigint {
    return BigInt(this.address(block));
  }

  /** Counts the blocks of its own bank, from 0. By default, each node is one. */
  numberInBank(block: number, banks = this.geometry.nodes): bigint {
    const [page, size, nodes] = [this.geometry.pageBytes, this.geometry.blockBytes, banks].map(
      BigInt,
    );
    const start = this.start(block);
    return ((start / page / nodes) * page + (start % page)) / size;
  }

  private add(high: number, low: number): number {
    const { pageBytes, nodes } = this.geometry;
    const block = this.table.insert(high, low);
    this.table.words[block + Block.Home] =
      this.homeOf?.(high, low) ?? unitModulo(high, low, pageBytes, nodes);
    return block;
  }
}
