import type { Layout } from '../../compiler/backends/javascript/layout';
import type { State } from '../../compiler/ir/program';
import { Tag } from '../../compiler/ir/tags';
import { KeyedTable } from '../state/keyed-table';
import type { MachineState } from '../state/machine-state';
import type { Blocks } from './blocks';

/** What one controller knows of one block. The protocol's record follows, then the bytes. */
export enum Entry {
  /** The controller's `NODE` value. */
  Controller,
  Block,
  Tag,
  Flags,
  /** The cache set, and the neighbours in its order of use. */
  Set,
  Newer,
  Older,
  /** The word that the stalled access touches, and the value that it writes. */
  AccessWord,
  AccessValue,
  /** The oldest deferred event. */
  Deferred,
  /** The last event that was not deferred, and its handler, each plus one. */
  LastEvent,
  LastHandler,
  Record,
}

export enum Flag {
  /** The entry is the block's home, and its bytes are the memory. */
  Home = 1,
  /** The bytes are newer than the memory's. */
  Dirty = 2,
  HasBytes = 4,
  HasFrame = 8,
  Evicting = 16,
  /** A processor has missed. It is `Stalled` once the protocol has been given the fault. */
  Reading = 32,
  Writing = 64,
  Stalled = 128,
}

export type Role = 'cache' | 'directory';

/** Fills a cache that has no bytes for a block, so that reading them is noticed. */
export const NO_DATA = 0xdeadbeef | 0;

export class Entries {
  /** Doubles as the handlers' memory, so it starts with their scratch area. */
  readonly table: KeyedTable;
  /** Where an entry's bytes start. */
  readonly bytes: number;
  private readonly initialCache: Int32Array;
  private readonly initialHome: Int32Array;

  constructor(
    state: MachineState,
    readonly layout: Layout,
    readonly blocks: Blocks,
  ) {
    this.bytes = Entry.Record + layout.recordWords;
    this.table = state.keep(
      new KeyedTable(this.bytes + blocks.blockWords, 1 + layout.scratchWords),
    );
    this.initialCache = layout.initialRecord(layout.program.initialCache);
    this.initialHome = layout.initialRecord(layout.program.initialHome);
  }

  of(controller: number, block: number): number {
    return this.table.find(controller, block) || this.add(controller, block);
  }

  /** Every controller's entry for a block, in node order, with a separate directory's last. */
  ofBlock(block: number): number[] {
    const controllers = Array.from({ length: this.layout.nodes + 1 }, (_, at) => at);
    return controllers.flatMap((it) => this.table.find(it, block) || []);
  }

  /** The `NODE` value of a block's home. */
  homeController(block: number): number {
    const { program, nodes } = this.layout;
    return program.organisation === 'home' ? this.blocks.home(block) : nodes;
  }

  nodeNumber(controller: number, block: number): number {
    return controller === this.layout.nodes ? this.blocks.home(block) : controller;
  }

  get(entry: number, field: Entry): number {
    return this.table.words[entry + field];
  }

  has(entry: number, flags: number): boolean {
    return (this.table.words[entry + Entry.Flags] & flags) !== 0;
  }

  mark(entry: number, flags: number): void {
    this.table.words[entry + Entry.Flags] |= flags;
  }

  unmark(entry: number, flags: number): void {
    this.table.words[entry + Entry.Flags] &= ~flags;
  }

  tag(entry: number): Tag {
    return this.table.words[entry + Entry.Tag];
  }

  node(entry: number): number {
    return this.nodeNumber(this.get(entry, Entry.Controller), this.get(entry, Entry.Block));
  }

  role(entry: number): Role {
    return this.has(entry, Flag.Home) ? 'directory' : 'cache';
  }

  state(entry: number): State {
    return this.layout.program.states[this.get(entry, Entry.Record)];
  }

  /** A cache keeps its bytes until it is back in its initial state with an Invalid tag. */
  dropDeadBytes(entry: number): void {
    const { words } = this.table;
    const flags = words[entry + Entry.Flags];
    if ((flags & Flag.Home) !== 0 || (flags & Flag.HasBytes) === 0) return;
    if (this.tag(entry) !== Tag.Invalid) return;
    if (words[entry + Entry.Record] !== this.initialCache[0]) return;
    this.unmark(entry, Flag.HasBytes | Flag.Dirty);
    this.eraseBytes(entry);
  }

  private add(controller: number, block: number): number {
    const entry = this.table.insert(controller, block);
    const { words } = this.table;
    const isHome = controller === this.homeController(block);
    words.set(isHome ? this.initialHome : this.initialCache, entry + Entry.Record);
    if (isHome) {
      words[entry + Entry.Tag] = Tag.Writable;
      words[entry + Entry.Flags] = Flag.Home;
    } else {
      this.eraseBytes(entry);
    }
    return entry;
  }

  private eraseBytes(entry: number): void {
    const { words, stride } = this.table;
    for (let at = entry + this.bytes; at < entry + stride; at++) words[at] = NO_DATA;
  }
}
