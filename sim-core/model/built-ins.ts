import type { Continuations } from '../../compiler/backends/javascript/continuations';
import type { Executable } from '../../compiler/backends/javascript/generate';
import type { BusRuntime, Runtime } from '../../compiler/backends/javascript/runtime';
import { type Event, Fault, isOperation, type SendMode } from '../../compiler/ir/program';
import { Tag, TAG_CHANGES, tagAfter } from '../../compiler/ir/tags';
import type { Topology } from '../../compiler/ir/topology';
import { NO_NODE } from '../../compiler/ir/types';
import { copyWords, NONE, type Table } from '../engine/table';
import { type Entries, Entry, Flag, NO_DATA } from './entries';
import { Halt } from './halt';
import { Data, Message, type Messages } from './messages';
import type { LedgerNote } from './monitors/operation-rule';
import type { Signals } from './signals';
import type { Surroundings } from './surroundings';

export interface ControllerParts {
  executable: Executable;
  entries: Entries;
  messages: Messages;
  signals: Signals;
  continuations: Continuations;
  /** How often each handler has run. */
  counts: { fired: Float64Array; total: number };
  surroundings: Surroundings;
}

export const NO_HANDLER = -1;
const MAX_MESSAGES = 2_000_000;

/** The fault that an access raises, if the tag forbids it. */
export function faultFor(tag: Tag, isWrite: boolean): Fault | undefined {
  if (tag === Tag.Writable) return undefined;
  if (tag === Tag.ReadOnly) return isWrite ? Fault.WR_RO_FAULT : undefined;
  return isWrite ? Fault.WR_FAULT : Fault.RD_FAULT;
}

/** The built-ins, as a running handler calls them. */
export class BuiltIns implements Runtime {
  readonly memory: Table;
  readonly continuations: Continuations;
  readonly counts: ControllerParts['counts'];
  self = 0;
  home = 0;
  event = 0;
  stateChanged = false;

  entry = NONE;
  /** The message whose bytes `RecvData` takes. */
  dataInHand = NONE;

  inHand = NONE;
  /** Whether the last handler to run has called `StallQueue`. */
  isStalling = false;
  protected handler = NO_HANDLER;
  protected deferring = false;
  protected mustRefault = false;
  /** Whether the handler has moved the block's bytes or changed its tag, so that a gap follows. */
  protected isAtGap = false;
  private isJoined = false;
  private readonly isInterleaved: boolean;
  protected readonly executable: Executable;
  protected readonly topology: Topology;
  protected readonly entries: Entries;
  protected readonly messages: Messages;
  protected readonly signals: Signals;
  protected readonly surroundings: Surroundings;
  protected readonly events: readonly Event[];

  constructor(
    parts: ControllerParts,
    readonly bus: BusRuntime,
  ) {
    ({
      executable: this.executable,
      entries: this.entries,
      messages: this.messages,
      signals: this.signals,
      continuations: this.continuations,
      counts: this.counts,
      surroundings: this.surroundings,
    } = parts);
    this.memory = this.entries.table;
    this.topology = this.entries.topology;
    ({ events: this.events, isInterleaved: this.isInterleaved } = this.executable.program);
  }

  tag(): Tag {
    return this.entries.tag(this.entry);
  }

  tagAt(node: number): Tag {
    return this.entries.tagAt(node, this.entries.get(this.entry, Entry.Block));
  }

  recordAt(node: number): number {
    return this.entries.recordAt(node, this.entries.get(this.entry, Entry.Block));
  }

  variablesOf(node: number): number {
    const { entries } = this;
    return entries.variablesOf(entries.instanceAt(node, entries.get(this.entry, Entry.Block)));
  }

  ghosts(): number {
    return this.entries.ghostsOf(this.entries.get(this.entry, Entry.Block));
  }

  nodeNumber(node: number): number {
    return this.entries.nodeNumber(node, this.entries.get(this.entry, Entry.Block));
  }

  blockAddress(): string {
    return this.entries.blocks.address(this.entries.get(this.entry, Entry.Block));
  }

  send(site: number, to: number, event: number, withData: boolean): void {
    const { entries, entry } = this;
    const message = this.address(site, to, event);
    if (withData) {
      if (this.isInterleaved) this.passGap();
      this.attachBytes(message, entry);
      if (to === this.home) entries.unmark(entry, Flag.Dirty);
    }
    this.surroundings.send(entry, message);
  }

  arrange(sendMode: SendMode, cycles: number): void {
    if (sendMode === 'Join') this.isJoined = this.isInterleaved;
    else this.surroundings.arrange(sendMode, cycles);
  }

  private passGap(): void {
    // Even while one thread is stalled on the block, another may use it.
    if (this.isAtGap && this.topology.hasProcessor(this.self) && this.tag() >= Tag.ReadOnly)
      this.surroundings.interleave(this.entry);
    this.isAtGap = !this.isJoined;
    this.isJoined = false;
  }

  forward(site: number, to: number, event: number): void {
    const { messages, dataInHand } = this;
    if (messages.data(dataInHand) === Data.None)
      this.fail(
        site,
        `Forward needs the block's bytes, but this ${this.events[this.event].name} carries none.`,
      );
    const message = this.address(site, to, event);
    const { words } = messages.table;
    copyWords(
      words,
      message + messages.bytes,
      words,
      dataInHand + messages.bytes,
      this.entries.blocks.blockWords,
    );
    words[message + Message.Data] = messages.data(dataInHand);
    this.surroundings.send(this.entry, message);
  }

  private address(site: number, to: number, event: number): number {
    const { messages } = this;
    if (to === NO_NODE) this.fail(site, `${this.events[event].name} is sent to NoNode.`);
    if (this.topology.isSnooped || to < NO_NODE) this.checkRoute(site, to, event);
    if (messages.table.size > MAX_MESSAGES) {
      const description = `More than ${MAX_MESSAGES.toLocaleString('en-US')} messages are in flight or deferred.`;
      throw this.halt('overflow', description, site);
    }
    return this.compose(event, to);
  }

  /** A message from this controller, with the payload that the handler has just laid out. */
  compose(event: number, to: number): number {
    const { outgoing, payloadWords } = this.executable.layout;
    const message = this.messages.create(
      event,
      this.entries.get(this.entry, Entry.Block),
      this.self,
      to,
    );
    copyWords(
      this.messages.table.words,
      message + Message.Payload,
      this.memory.words,
      outgoing,
      payloadWords,
    );
    return message;
  }

  attachBytes(message: number, entry: number): void {
    const { entries, messages } = this;
    const { words } = messages.table;
    copyWords(
      words,
      message + messages.bytes,
      this.memory.words,
      entry + entries.bytes,
      entries.blocks.blockWords,
    );
    words[message + Message.Data] = entries.has(entry, Flag.Dirty) ? Data.Dirty : Data.Clean;
  }

  receiveData(site: number, change: number): void {
    const { entries, messages, entry, dataInHand: inHand } = this;
    const data = messages.data(inHand);
    if (data === Data.None) {
      const { name } = this.events[this.event];
      const onNetwork = this.events[this.event].isMessage ? ' Send it with SendData.' : '';
      const hint = this.topology.hasChannels ? onNetwork : ' Fetch them with BroadcastRead.';
      this.fail(site, `RecvData needs the block's bytes, but this ${name} carries none.${hint}`);
    }
    if (this.isInterleaved) this.passGap();
    const { blockWords } = entries.blocks;
    copyWords(
      this.memory.words,
      entry + entries.bytes,
      messages.table.words,
      inHand + messages.bytes,
      blockWords,
    );
    entries.mark(entry, Flag.HasBytes);
    if (data === Data.Clean) entries.unmark(entry, Flag.Dirty);
    else if (!entries.has(entry, Flag.Home)) entries.mark(entry, Flag.Dirty);
    else this.surroundings.wroteBack(this.nodeNumber(messages.get(inHand, Message.From)));
    for (const listener of this.signals.filled) listener(entry);
    this.retag(site, change);
  }

  changeAccess(site: number, change: number): void {
    if (this.isInterleaved) this.passGap();
    this.retag(site, change);
  }

  private retag(site: number, change: number): void {
    const before = this.tag();
    const after = tagAfter(change, before);
    if (after === undefined) {
      const { name, legalFrom } = TAG_CHANGES[change];
      const legal = legalFrom.map((it) => Tag[it]).join(' or ');
      this.fail(site, `${name} needs the tag to be ${legal}, but it is ${Tag[before]}.`);
    }
    this.memory.words[this.entry + Entry.Tag] = after;
    if (after !== before)
      for (const listener of this.signals.retagged) listener(this.entry, before, site);
    if (before >= Tag.ReadOnly && after < Tag.ReadOnly)
      this.surroundings.lost(this.entry, this.events[this.event].isMessage);
  }

  defer(site: number, event: number): void {
    const { name } = this.events[this.event];
    if (event !== this.event) {
      this.fail(
        site,
        `Enqueue defers the event in hand, which is ${name}, not ${this.events[event].name}.`,
      );
    }
    if (this.deferring) this.fail(site, `This ${name} has been deferred already.`);
    this.deferring = true;
  }

  stallQueue(): void {
    this.isStalling = this.deferring = true;
  }

  wakeUp(site: number): void {
    const { driver, name, span } = this.topology.controllers[this.self];
    if (driver === undefined)
      this.fail(
        site,
        `${span ? name : 'A directory'} has no processor to wake. Its node's cache is another controller.`,
      );
    this.answer(site, 0);
    try {
      this.mustRefault = this.retryAccess() !== undefined;
    } catch (error) {
      throw this.blamed(site, error);
    }
  }

  /** An access that goes wrong in a statement is that statement's doing, unless a script says otherwise. */
  private blamed(site: number, error: unknown): unknown {
    const isPlaced = !(error instanceof Halt) || error.scene.span !== undefined;
    return isPlaced ? error : this.halt(error.kind, error.message, site);
  }

  completeWrite(site: number): void {
    const { entries, entry } = this;
    if (!entries.has(entry, Flag.Stalled) || !entries.has(entry, Flag.Writing))
      this.fail(site, 'CompleteWrite needs a write to be stalled, but none is.');
    try {
      this.surroundings.perform(entry);
    } catch (error) {
      throw this.blamed(site, error);
    }
  }

  stall(site: number): void {
    const { entries, entry } = this;
    if (!isOperation(this.events[this.event]) || !entries.hasProcessor(entry))
      this.fail(
        site,
        `Stall is for a processor's operation, which this ${this.events[this.event].name} is not.`,
      );
    this.wait(entry);
  }

  /** Call before the step of any operation. The processor always waits for one that loads or stores. */
  beginOperation(entry: number, message: number): void {
    const { entries, messages } = this;
    const event = messages.get(message, Message.Event);
    const { access, payload } = this.events[event];
    if (access === undefined) return;
    this.wait(entry);
    this.surroundings.noted(entry, {
      kind: 'begin',
      node: entries.get(entry, Entry.Controller),
      event,
      args: payload.map((_, at) => messages.table.words[message + Message.Payload + at]),
      word: entries.get(entry, Entry.AccessWord),
    });
  }

  private wait(entry: number): void {
    if (this.entries.has(entry, Flag.Waiting)) return;
    this.entries.mark(entry, Flag.Waiting);
    this.surroundings.stalled(entry);
  }

  answer(site: number, value: number): void {
    if (!this.entries.has(this.entry, Flag.Waiting)) return;
    this.note(site, { kind: 'answer', node: this.self, value });
    this.entries.unmark(this.entry, Flag.Waiting);
    this.surroundings.answered(this.entry, value);
  }

  private note(site: number, note: LedgerNote): void {
    try {
      this.surroundings.noted(this.entry, note);
    } catch (error) {
      throw this.blamed(site, error);
    }
  }

  accessWord(): number {
    return this.entries.get(this.entry, Entry.AccessWord);
  }

  accessValue(): number {
    return this.entries.has(this.entry, Flag.Writing)
      ? this.entries.get(this.entry, Entry.AccessValue)
      : 0;
  }

  getWord(site: number, word: number): number {
    return this.memory.words[this.addressOf(site, word)];
  }

  setWord(site: number, word: number, value: number): void {
    if (this.isInterleaved) this.passGap();
    const fitted = value === NO_DATA ? value : this.entries.blocks.fitted(value);
    this.memory.words[this.addressOf(site, word)] = fitted;
    this.entries.mark(this.entry, Flag.HasBytes);
  }

  commitWord(site: number, word: number, given: number): void {
    this.setWord(site, word, given);
    const value = this.getWord(site, word);
    this.note(site, { kind: 'commit', word, value });
    this.surroundings.committed(this.entry, word, value);
  }

  wasUsed(): boolean {
    const wasUsed = this.entries.has(this.entry, Flag.Used);
    this.entries.unmark(this.entry, Flag.Used);
    return wasUsed;
  }

  choose(count: number): number {
    return this.surroundings.choose(count);
  }

  predicted(message: number, confidence: number): number {
    return (
      this.surroundings.adviser?.predicted(this.entry, message, confidence) ??
      NO_NODE + this.choose(this.topology.activeControllers + 1)
    );
  }

  speculate(message: number, sender: number): void {
    this.surroundings.adviser?.speculate(this.entry, this.handler, message, sender);
  }

  wasted(): void {
    this.surroundings.adviser?.wasted(this.entry);
  }

  spend(cycles: number, lockedCycles?: number): void {
    this.surroundings.spend(this.entry, cycles, lockedCycles);
  }

  holdEntries(count: number, isWide: boolean): void {
    this.surroundings.hold(this.entry, count, isWide);
  }

  print(site: number, text: string): void {
    const { span } = this.executable.sites[site];
    for (const listener of this.signals.printed) listener(this.entry, text, span);
  }

  fail(site: number, description: string): never {
    throw this.halt('error', description, site);
  }

  protected visit(entry: number): void {
    this.entries.onChange?.(entry);
    this.entry = entry;
    this.self = this.entries.get(entry, Entry.Controller);
    this.home = this.entries.homeController(this.entries.get(entry, Entry.Block));
  }

  protected halt(kind: Halt['kind'], description: string, site?: number): Halt {
    const span = site === undefined ? undefined : this.executable.sites[site].span;
    const state =
      this.handler === NO_HANDLER
        ? undefined
        : this.executable.program.handlers[this.handler].state;
    return new Halt(kind, description, {
      at: { entries: this.entries, entry: this.entry },
      state,
      event: this.event,
      span,
    });
  }

  private addressOf(site: number, word: number): number {
    const { blockWords } = this.entries.blocks;
    if (word < 0 || word >= blockWords)
      this.fail(site, `A block has no word ${word}: its words are 0..${blockWords - 1}.`);
    return this.entry + this.entries.bytes + word;
  }

  private checkRoute(site: number, to: number, event: number): void {
    const homeNode = this.entries.blocks.home(this.entries.get(this.entry, Entry.Block));
    if (this.topology.hasRoute(this.self, to, homeNode)) return;
    this.fail(
      site,
      to < NO_NODE
        ? 'Only a grid has rows and columns to send on.'
        : `${this.events[event].name} is for another node, so it must go on MyRow or MyColumn.`,
    );
  }

  /** Performs the stalled access, if there is one, or else returns the fault that prevents it. */
  protected retryAccess(): Fault | undefined {
    const { entries, entry } = this;
    if (!entries.has(entry, Flag.Stalled)) return undefined;
    const fault = faultFor(this.tag(), entries.has(entry, Flag.Writing));
    if (fault === undefined) this.surroundings.perform(entry);
    return fault;
  }
}
