import { KeyedTable } from '../state/keyed-table';
import type { MachineState } from '../state/machine-state';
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
  Latest,
}

/** The blocks that a run has touched, each with what a read of it should return. */
export class Blocks {
  readonly blockWords: number;
  private readonly table: KeyedTable;
  private readonly offsetMask: number;

  constructor(
    state: MachineState,
    private readonly geometry: Geometry,
  ) {
    this.blockWords = geometry.blockBytes / WORD_BYTES;
    this.offsetMask = geometry.blockBytes - 1;
    this.table = state.keep(new KeyedTable(Block.Latest + this.blockWords));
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

  /** The low 32 bits of its address. */
  low(block: number): number {
    return this.table.words[block + Block.Low];
  }

  setIndex(block: number, sets: number): number {
    const { words } = this.table;
    const { blockBytes } = this.geometry;
    return unitModulo(words[block + Block.High], words[block + Block.Low], blockBytes, sets);
  }

  address(block: number, word = 0): string {
    const { words } = this.table;
    return formatAddress(words[block + Block.High], words[block + Block.Low] + word * WORD_BYTES);
  }

  /** The last value that any processor wrote to a word. */
  latest(block: number, word: number): number {
    return this.table.words[block + Block.Latest + word];
  }

  recordWrite(block: number, word: number, value: number): void {
    this.table.words[block + Block.Latest + word] = value;
  }

  private add(high: number, low: number): number {
    const { pageBytes, nodes } = this.geometry;
    const block = this.table.insert(high, low);
    this.table.words[block + Block.Home] = unitModulo(high, low, pageBytes, nodes);
    return block;
  }
}
