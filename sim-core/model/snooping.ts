import type { BusRuntime } from '../../compiler/backends/javascript/runtime';
import { Transfer } from '../../compiler/ir/program';
import { NO_NODE } from '../../compiler/ir/types';
import { copyWords, NONE } from '../engine/table';
import type { ControllerParts } from './built-ins';
import { Controllers } from './controllers';
import { Entry, Flag } from './entries';
import { Message } from './messages';

/** The machine around a bus, which decides how long a transaction takes. */
export interface BusPorts {
  /** `supplier` is the cache that gave the block, or `NONE`. `words` is how many moved. */
  transacted(transfer: Transfer, requester: number, supplier: number, words: number): void;
  /** Whether a device that is no cache asserts the shared line. */
  assertsShared?(): boolean;
  /** How many leading words of a block that is being written back are worth keeping. By default, all. */
  liveWords?(entry: number): number | undefined;
}

export interface SnoopSurroundings extends BusPorts {
  broadcast(entry: number, message: number): void;
  snooped(entry: number): void;
  /** A snooper offers its bytes. The requester takes the first offer, and the memory the last. */
  offered?(entry: number): void;
}

/**
 * An atomic bus. A transaction runs every other holder's handler in the middle of the requester's,
 * so there is one `Controllers` for each part. On a grid, a transaction is a step of its own.
 */
export class Snooping implements BusRuntime {
  readonly requester: Controllers;
  sharedLine = false;
  isSecondLook = false;
  private readonly lookers = new Set<number>();
  private readonly snooper: Controllers;
  /** The message on the bus, while others snoop it; and the last, whose bytes the requester may want. */
  private onBus = NONE;
  private reply = NONE;
  private supplier = NONE;
  private readonly scratch: Int32Array;

  constructor(
    private readonly parts: ControllerParts,
    private readonly surroundings: SnoopSurroundings,
  ) {
    const { topology, scratchWords } = parts.executable.layout;
    this.requester = new Controllers(parts, this);
    this.snooper = topology.hasChannels ? this.requester : new Controllers(parts, this);
    this.scratch = new Int32Array(scratchWords);
  }

  /** Where deferred queues are bounded, a step that never ends can be recognised far sooner. */
  boundSteps(queueBound: number): void {
    const { nodes } = this.parts.executable.layout;
    // This allows each deferred event to be offered again after every other has changed the state.
    this.requester.maxHandlersPerStep = this.snooper.maxHandlersPerStep =
      1000 + nodes * queueBound ** 2;
  }

  /** Call before each of the requester's steps. It adds the memory's entry, because tables may not grow during a handler. */
  prepare(entry: number): void {
    if (this.snooper === this.requester) return;
    this.memoryOf(entry);
    this.onBus = this.reply = NONE;
    this.sharedLine = false;
  }

  /** Call after each of the requester's steps. */
  finish(): void {
    if (this.onBus !== NONE) return;
    if (this.reply !== NONE) this.parts.messages.table.free(this.reply);
    this.reply = NONE;
  }

  broadcast(site: number, transfer: Transfer, event: number): void {
    if (this.onBus !== NONE)
      this.snooper.fail(site, 'A cache cannot start a transaction while it snoops one.');
    const { requester, surroundings } = this;
    const { entries } = this.parts;
    const { entry } = requester;
    this.finish();
    const message = (this.onBus = requester.compose(event, NO_NODE));
    if (transfer === Transfer.update) requester.attachBytes(message, entry);
    this.sharedLine = surroundings.assertsShared?.() === true;
    this.supplier = NONE;
    surroundings.broadcast(entry, message);
    this.reply = transfer === Transfer.read ? requester.compose(event, requester.self) : NONE;
    this.offerToOthers(entry);
    if (transfer === Transfer.read) {
      if (this.supplier === NONE) requester.attachBytes(this.reply, this.memoryOf(entry));
      requester.dataInHand = this.reply;
    } else {
      requester.dataInHand = NONE;
    }
    this.parts.messages.table.free(message);
    this.onBus = NONE;
    const words =
      transfer === Transfer.read ? entries.blocks.blockWords : Number(transfer === Transfer.update);
    this.transacted(transfer, entry, this.supplier, words);
  }

  /** Shows an operation to every controller on one bus of a grid, its sender included. */
  carry(message: number, deliver: (entry: number, copy: number) => void): void {
    const { entries, messages } = this.parts;
    const block = messages.get(message, Message.Block);
    const members = entries.topology.receiversOf(
      messages.get(message, Message.From),
      messages.get(message, Message.To),
      entries.blocks.home(block),
    );
    const show = (entry: number): void => deliver(entry, this.copyFor(entry));
    [this.onBus, this.reply, this.supplier, this.sharedLine] = [message, message, NONE, false];
    this.lookers.clear();
    for (const it of members) show(entries.of(it, block));
    this.isSecondLook = true;
    for (const it of this.lookers) show(it);
    this.release();
    messages.table.free(message);
  }

  /** A failure or a breakpoint leaves the bus as it was, to be looked at. Whoever goes on afterwards calls this. */
  release(): void {
    [this.onBus, this.reply, this.sharedLine, this.isSecondLook] = [NONE, NONE, false, false];
  }

  lookAgain(site: number): void {
    this.requireSnoop(site, 'LookAgain');
    this.lookers.add(this.snooper.entry);
  }

  writeThrough(): void {
    const { entries } = this.parts;
    const { entry } = this.requester;
    const { words } = entries.table;
    copyWords(
      words,
      this.memoryOf(entry) + entries.bytes,
      words,
      entry + entries.bytes,
      entries.blocks.blockWords,
    );
    entries.unmark(entry, Flag.Dirty);
  }

  supply(site: number): void {
    this.requireSnoop(site, 'Supply');
    if (this.reply === NONE) return;
    this.surroundings.offered?.(this.snooper.entry);
    if (this.supplier !== NONE) return;
    this.supplier = this.snooper.entry;
    this.snooper.attachBytes(this.reply, this.supplier);
  }

  assertShared(site: number): void {
    this.requireSnoop(site, 'AssertShared');
    this.sharedLine = true;
  }

  /** The memory takes a snooper's bytes as they pass. A requester needs a transaction of its own. */
  writeBack(): void {
    const { entries, surroundings } = this.parts;
    const isSnooping = this.onBus !== NONE;
    const { entry, self } = isSnooping ? this.snooper : this.requester;
    if (isSnooping) this.surroundings.offered?.(entry);
    const { words } = entries.table;
    const live =
      (isSnooping ? undefined : this.surroundings.liveWords?.(entry)) ?? entries.blocks.blockWords;
    copyWords(words, this.memoryOf(entry) + entries.bytes, words, entry + entries.bytes, live);
    if (entries.has(entry, Flag.Dirty) || !entries.has(entry, Flag.CopiedBack))
      surroundings.wroteBack(self);
    entries.unmark(entry, Flag.Dirty | Flag.CopiedBack);
    if (!isSnooping && live > 0) this.transacted(Transfer.writeBack, entry, NONE, live);
  }

  private transacted(transfer: Transfer, entry: number, supplier: number, words: number): void {
    this.surroundings.transacted(transfer, entry, supplier, words);
    for (const listener of this.parts.signals.transacted) listener(entry, transfer);
  }

  private offerToOthers(requester: number): void {
    const { entries, signals } = this.parts;
    const { scratch } = this;
    const { words } = entries.table;
    copyWords(scratch, 0, words, 0, scratch.length);
    const first = entries.blocks.firstEntry(entries.get(requester, Entry.Block));
    for (let entry = first; entry !== NONE; entry = entries.get(entry, Entry.Sibling)) {
      if (entry === requester || entries.has(entry, Flag.Home) || entries.isAbsent(entry)) continue;
      const copy = this.copyFor(entry);
      for (const listener of signals.arrived) listener(entry, copy);
      this.snooper.step(entry, copy);
      this.surroundings.snooped(entry);
    }
    copyWords(words, 0, scratch, 0, scratch.length);
  }

  private copyFor(entry: number): number {
    const { entries, messages } = this.parts;
    const copy = messages.duplicate(this.onBus);
    messages.table.words[copy + Message.To] = entries.get(entry, Entry.Controller);
    return copy;
  }

  private memoryOf(entry: number): number {
    const { entries } = this.parts;
    return entries.atHome(entries.get(entry, Entry.Block));
  }

  private requireSnoop(site: number, name: string): void {
    if (this.onBus === NONE)
      this.requester.fail(site, `${name} answers another cache's transaction, but there is none.`);
  }
}
