import { Continuations } from '../../compiler/backends/javascript/continuations';
import type { Executable } from '../../compiler/backends/javascript/generate';
import { Fault, isOptional } from '../../compiler/ir/program';
import { Tag } from '../../compiler/ir/tags';
import type { MachineState } from '../state/machine-state';
import { NONE } from '../state/table';
import type { Address } from './addresses';
import { Blocks, type Geometry } from './blocks';
import { Controllers, faultFor, type Surroundings } from './controllers';
import { Counter, Counters } from './counters';
import { Entries, Entry, Flag, NO_DATA, type Seating } from './entries';
import { Frames, type CacheShape } from './frames';
import { Halt } from './halt';
import { Data, Message, Messages } from './messages';
import { Signals } from './signals';
import { silentUpgrades, Snooping, type BusPorts } from './snooping';

/** The rest of the machine, which decides when things happen. */
export interface Ports {
  /** Asks for a miss's fault to be delivered to its cache. */
  missed(fault: number): void;
  /** Asks for a message to be delivered. */
  send?(message: number): void;
  /** An access that missed has now been performed. */
  completed?(node: number, value: number): void;
  /** For a bus protocol. */
  bus: BusPorts;
}

export interface MemoryShape extends Geometry {
  cacheOf(controller: number): CacheShape;
  seating?: Seating;
}

/** Caches and memory, kept coherent by a protocol. It knows what happens, but not when. */
export class MemorySystem implements Surroundings {
  readonly signals = new Signals();
  readonly blocks: Blocks;
  readonly entries: Entries;
  readonly messages: Messages;
  readonly frames: Frames;
  readonly controllers: Controllers;
  readonly counters: Counters;
  /** What the last access read or wrote. */
  value = 0;
  private readonly snooping: Snooping;
  private readonly onBus: boolean;
  private readonly isSilent: readonly boolean[];
  private isUpgradingSilently = false;

  constructor(
    state: MachineState,
    executable: Executable,
    shape: MemoryShape,
    private readonly ports: Ports,
  ) {
    const { layout, program } = executable;
    this.blocks = new Blocks(state, shape);
    this.entries = new Entries(state, layout, this.blocks, shape.seating);
    this.messages = new Messages(state, layout, this.blocks.blockWords);
    this.frames = new Frames(state, this.entries, (it) => shape.cacheOf(it));
    this.counters = state.keep(new Counters(shape.nodes, program.events.length));
    const { entries, messages, signals } = this;
    const continuations = state.keep(new Continuations(layout.frameWords));
    const counts = state.keep({ fired: new Float64Array(program.handlers.length), total: 0 });
    this.snooping = new Snooping(
      { executable, entries, messages, signals, continuations, counts, surroundings: this },
      {
        ...ports.bus,
        broadcast: (entry, message) => this.announce(entry, message),
        snooped: (entry) => this.settleFrame(entry),
      },
    );
    this.controllers = this.snooping.requester;
    this.onBus = program.organisation === 'bus';
    this.isSilent = silentUpgrades(program);
  }

  /** Whether an access would be a hit. */
  allows(entry: number, isWrite: boolean): boolean {
    const fault = faultFor(this.entries.tag(entry), isWrite);
    return (
      fault === undefined ||
      (fault === Fault.WR_RO_FAULT && this.isSilent[this.entries.get(entry, Entry.Record)])
    );
  }

  /** Reads or writes one word. Returns `NONE` for a hit, and otherwise the entry that missed. */
  access(node: number, isWrite: boolean, high: number, low: number, value: number): number {
    const { blocks, entries, counters } = this;
    const entry = entries.of(node, blocks.containing(high, low));
    const fault = faultFor(entries.tag(entry), isWrite);
    counters.count(node, isWrite ? Counter.writes : Counter.reads);
    if (fault === undefined) {
      this.touchWord(entry, isWrite, blocks.wordOf(low), value);
      return NONE;
    }
    entries.mark(entry, isWrite ? Flag.Writing : Flag.Reading);
    entries.table.words[entry + Entry.AccessWord] = blocks.wordOf(low);
    entries.table.words[entry + Entry.AccessValue] = value;
    if (this.allows(entry, isWrite)) return this.upgradeSilently(entry);
    const miss = fault === Fault.WR_RO_FAULT ? Counter.upgrades : Counter.writeMisses;
    counters.count(node, isWrite ? miss : Counter.readMisses);
    this.ports.missed(this.controllers.createFault(entry, fault));
    return entry;
  }

  /** Asks for `EVICT` or an operation to be raised at a cache, by way of `Ports.missed`. */
  offer(node: number, { operation, high, low }: Address & { operation: string }): void {
    const event = this.entries.layout.program.events.findIndex((it) => it.name === operation);
    this.ports.missed(
      this.controllers.createFault(this.entries.of(node, this.blocks.containing(high, low)), event),
    );
  }

  /** Hands over what `Ports.missed` or `Ports.send` was given. */
  deliver(message: number): void {
    const { messages } = this;
    const entry = this.entries.of(
      messages.get(message, Message.To),
      messages.get(message, Message.Block),
    );
    if (!messages.wasSent(message)) {
      const event = messages.get(message, Message.Event);
      messages.table.free(message);
      if (!isOptional(this.entries.layout.program.events[event])) return this.serveMiss(entry);
      return this.controllers.handles(entry, event) ? this.raise(entry, event) : undefined;
    }
    for (const listener of this.signals.arrived) listener(entry, message);
    this.controllers.step(entry, message);
    this.settleFrame(entry);
    // A victim that has come to rest with its frame may be asked again, or passed over.
    if (!this.entries.state(entry).transient) this.entries.unmark(entry, Flag.Evicting);
    const waiter = this.frames.waiter(entry);
    if (waiter === NONE) return;
    this.frames.setWaiter(entry, NONE);
    this.serveMiss(waiter);
  }

  /** The node that a message comes from or goes to. */
  nodeAt(message: number, end: Message.From | Message.To): number {
    const { messages } = this;
    return this.entries.nodeNumber(
      messages.get(message, end),
      messages.get(message, Message.Block),
    );
  }

  send(entry: number, message: number): void {
    this.announce(entry, message);
    this.ports.send?.(message);
  }

  private announce(entry: number, message: number): void {
    const { counters, messages } = this;
    counters.sentByEvent[messages.get(message, Message.Event)]++;
    if (messages.data(message) !== Data.None) counters.sentWithData++;
    for (const listener of this.signals.sent) listener(entry, message);
  }

  perform(entry: number): void {
    const { entries } = this;
    const isWrite = entries.has(entry, Flag.Writing);
    entries.unmark(entry, Flag.Reading | Flag.Writing | Flag.Stalled);
    this.touchWord(
      entry,
      isWrite,
      entries.get(entry, Entry.AccessWord),
      entries.get(entry, Entry.AccessValue),
    );
    if (!this.isUpgradingSilently)
      this.ports.completed?.(entries.get(entry, Entry.Controller), this.value);
  }

  invalidated(entry: number): void {
    const controller = this.entries.get(entry, Entry.Controller);
    if (controller === this.entries.layout.nodes || this.entries.has(entry, Flag.Evicting)) return;
    this.counters.count(controller, Counter.invalidations);
  }

  wroteBack(node: number): void {
    this.counters.count(node, Counter.writebacks);
  }

  private touchWord(entry: number, isWrite: boolean, word: number, value: number): void {
    const { entries, blocks } = this;
    const { words } = entries.table;
    const block = words[entry + Entry.Block];
    if (isWrite) {
      words[entry + entries.bytes + word] = value;
      blocks.recordWrite(block, word, value);
      if (!entries.has(entry, Flag.Home)) entries.mark(entry, Flag.Dirty | Flag.HasBytes);
    } else {
      value = words[entry + entries.bytes + word];
      if (value !== blocks.latest(block, word)) throw this.staleRead(entry, word, value);
    }
    this.value = value;
    this.frames.touch(entry);
    for (const listener of this.signals.accessed) listener(entry, isWrite, word, value);
  }

  private staleRead(entry: number, word: number, value: number): Halt {
    const block = this.entries.get(entry, Entry.Block);
    const got = value === NO_DATA ? 'bytes that were never received' : value;
    const description = `A read of ${this.blocks.address(block, word)} returned ${got}, but the last value written is ${this.blocks.latest(block, word)}.`;
    return new Halt('stale-data', description, { at: { entries: this.entries, entry } });
  }

  /** The tag may have changed since the miss, so the fault is worked out afresh. */
  private serveMiss(entry: number): void {
    const { entries } = this;
    if (!entries.has(entry, Flag.HasFrame | Flag.Home) && !this.findFrame(entry)) {
      return this.frames.setWaiter(entry, entry);
    }
    const fault = faultFor(entries.tag(entry), entries.has(entry, Flag.Writing));
    if (fault === undefined) return this.perform(entry);
    entries.mark(entry, Flag.Stalled);
    this.raise(entry, fault);
  }

  private upgradeSilently(entry: number): number {
    this.isUpgradingSilently = true;
    try {
      this.serveMiss(entry);
    } finally {
      this.isUpgradingSilently = false;
    }
    return this.entries.has(entry, Flag.Writing) ? entry : NONE;
  }

  private raise(entry: number, fault: number): void {
    if (this.onBus) this.snooping.prepare(entry);
    this.controllers.raise(entry, fault);
    this.snooping.finish();
    this.settleFrame(entry);
  }

  private findFrame(entry: number): boolean {
    const { frames } = this;
    while (frames.vacancies(entry) <= 0) {
      const victim = this.chooseVictim(entry);
      if (victim === NONE) return false;
      this.evict(victim);
    }
    frames.take(entry);
    return true;
  }

  /** A protocol may give a block up in stages, such as modified to shared to invalid. */
  evict(victim: number): void {
    const { entries, controllers } = this;
    entries.mark(victim, Flag.Evicting);
    for (let stages = entries.layout.program.states.length; stages > 0; stages--) {
      const before = entries.state(victim);
      this.raise(victim, Fault.EVICT);
      if (!entries.has(victim, Flag.HasFrame) || entries.state(victim) === before) return;
      if (!controllers.handles(victim, Fault.EVICT)) return;
    }
  }

  /** The least recently used block whose state names `EVICT`, unless one is already on its way out. */
  private chooseVictim(entry: number): number {
    const { entries } = this;
    for (let it = this.frames.oldest(entry); it !== NONE; it = entries.get(it, Entry.Newer)) {
      if (entries.has(it, Flag.Evicting)) return NONE;
      if (this.controllers.handles(it, Fault.EVICT)) return it;
    }
    return NONE;
  }

  /** A cache needs a frame for a block that is not Invalid, or that its processor waits for. */
  private settleFrame(entry: number): void {
    const { entries } = this;
    if (entries.has(entry, Flag.Home)) return;
    const needsFrame = entries.tag(entry) !== Tag.Invalid || entries.has(entry, Flag.Stalled);
    if (needsFrame === entries.has(entry, Flag.HasFrame)) return;
    if (needsFrame) return this.frames.take(entry);
    if (entries.has(entry, Flag.Evicting)) {
      this.counters.count(entries.get(entry, Entry.Controller), Counter.evictions);
    }
    this.frames.release(entry);
  }
}
