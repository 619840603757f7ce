import type { Continuations } from '../../compiler/backends/javascript/continuations';
import type { Executable } from '../../compiler/backends/javascript/generate';
import type { BusRuntime, RunHandler, Runtime } from '../../compiler/backends/javascript/runtime';
import { Fault, handlerFor, type Event } from '../../compiler/ir/program';
import { Tag, TAG_CHANGES, tagAfter } from '../../compiler/ir/tags';
import { NO_NODE } from '../../compiler/ir/types';
import { copyWords, NONE, type Table } from '../state/table';
import { Entry, Flag, type Entries } from './entries';
import { Halt } from './halt';
import { Data, Message, type Messages } from './messages';
import type { Signals } from './signals';

/** What a step does to the world outside its own entry. */
export interface Surroundings {
  send(entry: number, message: number): void;
  /** Carries out the stalled access, which the tag now allows. */
  perform(entry: number): void;
  /** A valid copy has become invalid on a message's account. */
  invalidated(entry: number): void;
  /** The home has taken in a dirty block. */
  wroteBack(node: number): void;
}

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

const NO_HANDLER = -1;
const MAX_HANDLERS_PER_STEP = 10_000_000;
const MAX_MESSAGES = 2_000_000;

/** The fault that an access raises, if the tag forbids it. */
export function faultFor(tag: Tag, isWrite: boolean): Fault | undefined {
  if (tag === Tag.Writable) return undefined;
  if (tag === Tag.ReadOnly) return isWrite ? Fault.WR_RO_FAULT : undefined;
  return isWrite ? Fault.WR_FAULT : Fault.RD_FAULT;
}

/** Runs a protocol's steps: one event at one entry, and all that follows from it there. */
export class Controllers implements Runtime {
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
  private handler = NO_HANDLER;
  private deferring = false;
  private mustRefault = false;
  private handlerLimit = 0;
  private readonly executable: Executable;
  private readonly entries: Entries;
  private readonly messages: Messages;
  private readonly signals: Signals;
  private readonly surroundings: Surroundings;
  private readonly events: readonly Event[];
  private readonly dispatch: Int32Array;
  private readonly runHandler: RunHandler;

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
    const { events, states } = this.executable.program;
    this.memory = this.entries.table;
    this.events = events;
    this.dispatch = Int32Array.from(
      states.flatMap((it) => events.map((event) => handlerFor(it, event)?.index ?? NO_HANDLER)),
    );
    this.runHandler = this.executable.instantiate(this);
  }

  handles(entry: number, event: number): boolean {
    return this.handlerOf(entry, event) !== NO_HANDLER;
  }

  createFault(entry: number, fault: number): number {
    const { entries } = this;
    const block = entries.get(entry, Entry.Block);
    const controller = entries.get(entry, Entry.Controller);
    return this.messages.create(fault, block, entries.homeController(block), controller);
  }

  /** A step for a fault, an eviction or an operation. */
  raise(entry: number, fault: number): void {
    this.step(entry, this.createFault(entry, fault));
  }

  step(entry: number, message: number): void {
    const { entries } = this;
    this.visit(entry);
    this.stateChanged = this.mustRefault = false;
    this.handlerLimit = this.counts.total + MAX_HANDLERS_PER_STEP;
    for (let next = message; next !== NONE; next = this.refault()) {
      if (this.offer(next)) this.appendDeferred(next);
      else this.messages.table.free(next);
      while (this.stateChanged) this.offerDeferred();
    }
    entries.dropDeadBytes(entry);
  }

  /** Runs the protocol's own invariants at a block's home. */
  checkInvariants(home: number): void {
    const { handlers, invariants } = this.executable.program;
    this.visit(home);
    this.handler = NO_HANDLER;
    invariants.forEach(({ name }, at) => {
      try {
        this.runHandler(handlers.length + at, home + Entry.Record, this.home);
      } catch (error) {
        if (!(error instanceof Halt)) throw error;
        throw new Halt('coherence', `The invariant ${name} does not hold. ${error.message}`, {
          ...error.scene,
          event: undefined,
        });
      }
    });
  }

  tag(): Tag {
    return this.entries.tag(this.entry);
  }

  tagAt(node: number): Tag {
    return this.entries.tagAt(node, this.entries.get(this.entry, Entry.Block));
  }

  nodeNumber(node: number): number {
    return this.entries.nodeNumber(node, this.entries.get(this.entry, Entry.Block));
  }

  blockAddress(): string {
    return this.entries.blocks.address(this.entries.get(this.entry, Entry.Block));
  }

  send(site: number, to: number, event: number, withData: boolean): void {
    const { entries, messages, entry } = this;
    if (to === NO_NODE) this.fail(site, `${this.events[event].name} is sent to NoNode.`);
    if (messages.table.size > MAX_MESSAGES) {
      const description = `More than ${MAX_MESSAGES.toLocaleString('en-US')} messages are in flight or deferred.`;
      throw this.halt('overflow', description, site);
    }
    const message = this.compose(event, to);
    if (withData) {
      this.attachBytes(message, entry);
      if (to === this.home) entries.unmark(entry, Flag.Dirty);
    }
    this.surroundings.send(entry, message);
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
      const hint =
        this.executable.program.organisation === 'bus'
          ? ' Fetch them with BroadcastRead.'
          : onNetwork;
      this.fail(site, `RecvData needs the block's bytes, but this ${name} carries none.${hint}`);
    }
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
    this.changeAccess(site, change);
  }

  changeAccess(site: number, change: number): void {
    const before = this.tag();
    const after = tagAfter(change, before);
    if (after === undefined) {
      const { name, legalFrom } = TAG_CHANGES[change];
      const legal = legalFrom.map((it) => Tag[it]).join(' or ');
      this.fail(site, `${name} needs the tag to be ${legal}, but it is ${Tag[before]}.`);
    }
    this.memory.words[this.entry + Entry.Tag] = after;
    if (before >= Tag.ReadOnly && after < Tag.ReadOnly && this.events[this.event].isMessage) {
      this.surroundings.invalidated(this.entry);
    }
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

  wakeUp(site: number): void {
    if (this.self === this.executable.layout.nodes) {
      this.fail(
        site,
        "A directory has no processor to wake. Its node's cache is another controller.",
      );
    }
    try {
      this.mustRefault = this.retryAccess() !== undefined;
    } catch (error) {
      // A read that goes wrong here is this statement's doing, unless a script says otherwise.
      if (!(error instanceof Halt) || error.scene.span !== undefined) throw error;
      throw this.halt(error.kind, error.message, site);
    }
  }

  completeWrite(site: number): void {
    const { entries, entry } = this;
    if (!entries.has(entry, Flag.Stalled) || !entries.has(entry, Flag.Writing))
      this.fail(site, 'CompleteWrite needs a write to be stalled, but none is.');
    if (this.tag() < Tag.ReadOnly)
      this.fail(site, `CompleteWrite needs a valid copy, but the tag is ${Tag[this.tag()]}.`);
    this.surroundings.perform(entry);
  }

  print(site: number, text: string): void {
    const { span } = this.executable.sites[site];
    for (const listener of this.signals.printed) listener(this.entry, text, span);
  }

  fail(site: number, description: string): never {
    throw this.halt('error', description, site);
  }

  private visit(entry: number): void {
    this.entry = entry;
    this.self = this.entries.get(entry, Entry.Controller);
    this.home = this.entries.homeController(this.entries.get(entry, Entry.Block));
  }

  private halt(kind: Halt['kind'], description: string, site?: number): Halt {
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

  /** The handler's index, or -1. */
  handlerOf(entry: number, event: number): number {
    return this.dispatch[this.memory.words[entry + Entry.Record] * this.events.length + event];
  }

  /** Runs the handler for one event, and says whether it deferred the event. */
  private offer(message: number): boolean {
    const { entry, counts, signals } = this;
    const { words } = this.messages.table;
    const { incoming, payloadWords } = this.executable.layout;
    const event = (this.event = words[message + Message.Event]);
    const handler = (this.handler = this.handlerOf(entry, event));
    this.inHand = this.dataInHand = message;
    this.deferring = false;
    if (handler === NO_HANDLER) throw this.unhandled();
    if (++counts.total > this.handlerLimit) {
      throw this.halt(
        'livelock',
        'This step never ends: a fault or a deferred event keeps coming back.',
      );
    }
    counts.fired[handler]++;
    copyWords(this.memory.words, incoming, words, message + Message.Payload, payloadWords);
    for (const listener of signals.handling) listener(entry, message, handler);
    this.runHandler(handler, entry + Entry.Record, words[message + Message.From]);
    if (!this.deferring) {
      this.memory.words[entry + Entry.LastEvent] = event + 1;
      this.memory.words[entry + Entry.LastHandler] = handler + 1;
    }
    for (const listener of signals.handled) listener(entry, message, handler, this.deferring);
    return this.deferring;
  }

  private unhandled(): Halt {
    const { entry, event } = this;
    const state = this.entries.state(entry);
    const from = this.messages.get(this.inHand, Message.From);
    const sender = from === this.executable.layout.nodes ? 'the directory' : `node ${from}`;
    const origin = this.events[event].isMessage ? `, which came from ${sender}` : '';
    const description = `${state.name} has no handler for ${this.events[event].name}${origin}.`;
    return new Halt('unhandled', description, {
      at: { entries: this.entries, entry },
      event,
      span: state.definition,
    });
  }

  private appendDeferred(message: number): void {
    const { messages } = this;
    let last = NONE;
    let next = this.entries.get(this.entry, Entry.Deferred);
    for (; next !== NONE; next = messages.get(next, Message.Next)) last = next;
    messages.link(message, NONE);
    this.linkDeferred(last, message);
  }

  /** Oldest first, until the state changes again. An event that is deferred again keeps its place. */
  private offerDeferred(): void {
    this.stateChanged = false;
    let previous = NONE;
    let message = this.entries.get(this.entry, Entry.Deferred);
    while (message !== NONE && !this.stateChanged) {
      const next = this.messages.get(message, Message.Next);
      if (this.offer(message)) {
        previous = message;
      } else {
        this.linkDeferred(previous, next);
        this.messages.table.free(message);
      }
      message = next;
    }
  }

  private linkDeferred(previous: number, next: number): void {
    if (previous === NONE) this.memory.words[this.entry + Entry.Deferred] = next;
    else this.messages.link(previous, next);
  }

  /** Performs the stalled access, if there is one, or else returns the fault that prevents it. */
  private retryAccess(): Fault | undefined {
    const { entries, entry } = this;
    if (!entries.has(entry, Flag.Stalled)) return undefined;
    const fault = faultFor(this.tag(), entries.has(entry, Flag.Writing));
    if (fault === undefined) this.surroundings.perform(entry);
    return fault;
  }

  private refault(): number {
    if (!this.mustRefault) return NONE;
    this.mustRefault = false;
    const fault = this.retryAccess();
    return fault === undefined ? NONE : this.createFault(this.entry, fault);
  }
}
