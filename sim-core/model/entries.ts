import type { Layout } from '../../compiler/backends/javascript/layout';
import type { ControllerKind } from '../../compiler/ir/kinds';
import type { State } from '../../compiler/ir/program';
import { Tag } from '../../compiler/ir/tags';
import type { Topology } from '../../compiler/ir/topology';
import { KeyedTable } from '../engine/keyed-table';
import type { MachineState } from '../engine/machine-state';
import { NONE } from '../engine/table';
import { WORD_BYTES } from './addresses';
import type { Blocks } from './blocks';

/** What one controller knows of one block. The protocol's record follows, then the ghosts if it is the home, and then the bytes. */
export enum Entry {
  /** The controller's `NODE` value. */
  Controller,
  Block,
  Tag,
  Flags,
  /** The same block's entry at the next controller that has one. */
  Sibling,
  /** The entry that this controller added before this one. */
  Earlier,
  /** The cache set, and the neighbours in its order of use. */
  Set,
  Newer,
  Older,
  /** The next that waits for a frame of the set. */
  Waiter,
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
  /** The processor waits for an operation. */
  Waiting = 256,
  /** Since the protocol last asked. */
  Used = 512,
  EverWritten = 1024,
  /** The miss is only for the right to the block, and touches no word. */
  Acquiring = 2048,
  /** A trace's copy-back has been counted as its write-back, which the protocol has yet to make. */
  CopiedBack = 4096,
}

enum Recent {
  Number,
  High,
  Controller,
  Entry,
  Words,
}

const RECENT_SLOTS = 2048;
const RECENT_STRIDE = 521;

export type Role = 'cache' | 'directory';

/** Says which node and which agent on its bus a cache belongs to, where a node has several caches. */
export interface BusAgents {
  nodeOf(controller: number): number;
  titleOf(controller: number): string;
}

/** Fills a cache that has no bytes for a block, so that reading them is noticed. */
export const NO_DATA = 0xdeadbeef | 0;

export class Entries {
  readonly topology: Topology;
  /** Doubles as the handlers' memory, so it starts with their scratch area. Then come each kind's record
   * for a block that it has no entry for, and each instance's own variables. */
  readonly table: KeyedTable;
  /** Where an entry's bytes start. */
  readonly bytes: number;
  /** Told of each entry that is new, or whose state is about to change or may be. */
  onChange?: (entry: number) => void;
  /** `newest` starts each instance's list of entries. */
  private readonly shortcuts: { newest: Int32Array; recent: Int32Array };
  private readonly blockShift: number;
  /** By controller. */
  private readonly initialRecords: Int32Array[];
  private readonly initialHome: Int32Array;
  private readonly initialGhosts: number[];

  constructor(
    state: MachineState,
    readonly layout: Layout,
    readonly blocks: Blocks,
    readonly busAgents?: BusAgents,
  ) {
    this.topology = layout.topology;
    this.bytes = Entry.Record + layout.recordWords + layout.ghostWords;
    this.table = state.keep(
      new KeyedTable(this.bytes + blocks.blockWords, 1 + this.variablesOf(this.topology.instances)),
    );
    this.shortcuts = state.keep({
      newest: new Int32Array(this.topology.instances),
      recent: new Int32Array(Recent.Words * RECENT_SLOTS),
    });
    this.blockShift = Math.log2(WORD_BYTES * blocks.blockWords) | 0;
    const records = layout.program.kinds.map(({ initial }) => layout.initialRecord(initial));
    this.initialRecords = this.topology.controllers.map(({ index }) => records[index]);
    this.initialHome = layout.initialRecord(layout.program.initialHome);
    this.initialGhosts = layout.initialWords(layout.program.ghosts);
    records.forEach((record, kind) => this.table.words.set(record, this.absentRecordOf(kind)));
    const variables = layout.initialWords(layout.program.controllerVariables);
    for (let instance = 0; variables.length > 0 && instance < this.topology.instances; instance++)
      this.table.words.set(variables, this.variablesOf(instance));
  }

  of(controller: number, block: number): number {
    return this.table.find(controller, block) || this.add(controller, block);
  }

  /** A cache's entry for an address. Nearly every reference is to a recent one, which saves two look-ups. */
  at(controller: number, high: number, low: number): number {
    const { recent } = this.shortcuts;
    const number = low >>> this.blockShift;
    const slot =
      Recent.Words * ((number + Math.imul(controller, RECENT_STRIDE)) & (RECENT_SLOTS - 1));
    const entry = recent[slot + Recent.Entry];
    const isKnown =
      recent[slot + Recent.Number] === number &&
      recent[slot + Recent.High] === high &&
      recent[slot + Recent.Controller] === controller;
    if (isKnown && entry !== NONE) return entry;
    recent[slot + Recent.Number] = number;
    recent[slot + Recent.High] = high;
    recent[slot + Recent.Controller] = controller;
    return (recent[slot + Recent.Entry] = this.of(controller, this.blocks.containing(high, low)));
  }

  /** Every controller's entry for a block, in node order, and then the other kinds'. */
  ofBlock(block: number): number[] {
    const entries = [];
    for (let it = this.blocks.firstEntry(block); it !== NONE; it = this.get(it, Entry.Sibling))
      entries.push(it);
    return entries;
  }

  /** Those of a node's cache, oldest first, and then those of its other controllers. */
  ofNode(node: number): number[] {
    const entries = [];
    for (const instance of this.topology.instancesAt(node).reverse())
      for (let it = this.shortcuts.newest[instance]; it !== NONE; it = this.get(it, Entry.Earlier))
        entries.push(it);
    return entries.reverse();
  }

  /** The `NODE` value of a block's home. */
  homeController(block: number): number {
    return this.topology.homeController(this.blocks.home(block));
  }

  nodeNumber(controller: number, block: number): number {
    return this.topology.nodeOf(controller, this.blocks.home(block));
  }

  /** The entry at a block's home, which is added if it is new. */
  atHome(block: number): number {
    return this.blocks.homeEntry(block) || this.add(this.homeController(block), block);
  }

  hasProcessor(entry: number): boolean {
    return this.topology.hasProcessor(this.get(entry, Entry.Controller));
  }

  kind(entry: number): ControllerKind {
    return this.topology.controllers[this.get(entry, Entry.Controller)];
  }

  agentAt(controller: number, block: number): number {
    return this.topology.agentOf(controller, this.blocks.home(block));
  }

  agent(entry: number): number {
    if (this.busAgents) return this.node(entry);
    return this.agentAt(this.get(entry, Entry.Controller), this.get(entry, Entry.Block));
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

  /** Adds no entry, so it is safe while a handler runs. */
  tagAt(controller: number, block: number): Tag {
    const entry = this.table.find(controller, block);
    return entry === NONE ? Tag.Invalid : this.tag(entry);
  }

  /** Adds no entry either. The record is only to be read. */
  recordAt(controller: number, block: number): number {
    const entry = this.table.find(controller, block);
    if (entry !== NONE) return entry + Entry.Record;
    return this.absentRecordOf(this.topology.controllers.at(controller)?.index ?? 0);
  }

  private absentRecordOf(kind: number): number {
    return this.layout.scratchWords + kind * this.layout.recordWords;
  }

  /** The address of the variables that an instance's blocks share. */
  variablesOf(instance: number): number {
    return this.absentRecordOf(this.topology.kinds.length) + instance * this.layout.controllerWords;
  }

  /** The piece of hardware that a `NODE` value stands for, at a block. */
  instanceAt(controller: number, block: number): number {
    return this.topology.instanceOf(controller, this.blocks.home(block));
  }

  instanceOf(entry: number): number {
    return this.instanceAt(this.get(entry, Entry.Controller), this.get(entry, Entry.Block));
  }

  /** The address of a block's ghosts. */
  ghostsOf(block: number): number {
    return this.blocks.homeEntry(block) + Entry.Record + this.layout.recordWords;
  }

  node(entry: number): number {
    const controller = this.get(entry, Entry.Controller);
    return (
      this.busAgents?.nodeOf(controller) ??
      this.nodeNumber(controller, this.get(entry, Entry.Block))
    );
  }

  /** What to call the controller, after "node 3's". */
  title(entry: number): string {
    const { name, span } = this.kind(entry);
    return (
      this.busAgents?.titleOf(this.get(entry, Entry.Controller)) ?? (span ? name : this.role(entry))
    );
  }

  role(entry: number): Role {
    return this.has(entry, Flag.Home) || !this.kind(entry).driver ? 'directory' : 'cache';
  }

  state(entry: number): State {
    return this.layout.program.states[this.get(entry, Entry.Record)];
  }

  /** In its initial state with an Invalid tag, a cache has nothing of the block. */
  isAbsent(entry: number): boolean {
    return (
      this.tag(entry) === Tag.Invalid &&
      this.get(entry, Entry.Record) === this.kind(entry).initial.index
    );
  }

  dropDeadBytes(entry: number): void {
    if (!this.has(entry, Flag.HasBytes) || this.has(entry, Flag.Home) || !this.isAbsent(entry))
      return;
    this.unmark(entry, Flag.HasBytes | Flag.Dirty | Flag.CopiedBack | Flag.Used);
    this.eraseBytes(entry);
  }

  /** Back to its initial state, with this tag, and with the last values written unless it is Invalid. */
  reset(entry: number, tag: Tag): void {
    const { words } = this.table;
    const block = words[entry + Entry.Block];
    const isHome = this.has(entry, Flag.Home);
    this.writeInitialRecord(entry, isHome);
    words[entry + Entry.Tag] = tag;
    if (tag === Tag.Invalid) return this.dropDeadBytes(entry);
    this.unmark(entry, Flag.Dirty);
    if (!isHome) this.mark(entry, Flag.HasBytes | (tag === Tag.Writable ? Flag.Dirty : 0));
    for (let word = 0; word < this.blocks.blockWords; word++)
      words[entry + this.bytes + word] = this.blocks.latest(block, word);
  }

  private add(controller: number, block: number): number {
    const entry = this.table.insert(controller, block);
    const { words } = this.table;
    const isHome = controller === this.homeController(block);
    this.writeInitialRecord(entry, isHome);
    if (isHome) {
      words[entry + Entry.Tag] = Tag.Writable;
      words[entry + Entry.Flags] = Flag.Home;
      this.blocks.setHomeEntry(block, entry);
      words.set(this.initialGhosts, this.ghostsOf(block));
    } else {
      this.eraseBytes(entry);
    }
    this.linkToSiblings(entry, controller, block);
    const instance = this.instanceAt(controller, block);
    words[entry + Entry.Earlier] = this.shortcuts.newest[instance];
    this.shortcuts.newest[instance] = entry;
    // No entry can be added while a handler runs, and any handler may need the ghosts.
    if (this.layout.ghostWords > 0) this.atHome(block);
    return entry;
  }

  private writeInitialRecord(entry: number, isHome: boolean): void {
    const own = this.initialRecords[this.get(entry, Entry.Controller)];
    this.table.words.set(isHome ? this.initialHome : own, entry + Entry.Record);
    this.onChange?.(entry);
  }

  private linkToSiblings(entry: number, controller: number, block: number): void {
    const { words } = this.table;
    let previous = NONE;
    let next = this.blocks.firstEntry(block);
    for (
      ;
      next !== NONE && words[next + Entry.Controller] < controller;
      next = words[next + Entry.Sibling]
    )
      previous = next;
    words[entry + Entry.Sibling] = next;
    if (previous === NONE) this.blocks.setFirstEntry(block, entry);
    else words[previous + Entry.Sibling] = entry;
  }

  private eraseBytes(entry: number): void {
    const { words, stride } = this.table;
    for (let at = entry + this.bytes; at < entry + stride; at++) words[at] = NO_DATA;
  }
}
