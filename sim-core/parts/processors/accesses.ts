import { Tag } from '../../../compiler/ir/tags';
import type { Span } from '../../../compiler/source';
import { Latencies, type MissKind } from '../../engine/distribution';
import { NONE } from '../../engine/table';
import { formatAddress } from '../../model/addresses';
import { faultFor } from '../../model/built-ins';
import { Counter } from '../../model/counters';
import { Entry, Flag } from '../../model/entries';
import { Halt } from '../../model/halt';
import type { MemorySystem } from '../../model/memory-system';
import { Op } from '../../workloads/workload';
import type { Context } from '../part';
import type { ProcessorCycles } from './design';
import { Status, type Thread } from './thread';
import type { Threads } from './threads';
import { Transactions } from './transactions';

/** Something on the way to the cache. One that turns a thread away has it retry, and is then behind it. */
export interface Gate {
  admits(thread: Thread): boolean;
  /** Lets a device use an address on a thread's behalf, with no wait, and gives the physical address. */
  forDma(thread: Thread, address: number, isWrite: boolean): number;
}

/** What a script says that a read or an operation must return. */
export interface Expectation {
  subject: string;
  isRead: boolean;
  value: number;
  entry: number;
  span?: Span;
}

/** A thread's way to its node's cache: reads, writes and prefetches, and the waits that they cause. */
export class Accesses {
  readonly latencies: Latencies;
  readonly transactions: Transactions;
  private readonly gates: Gate[] = [];
  private readonly data: {
    lastValue: number;
    misses: number;
    prefetches: number;
    /** Whether anything can stand between a thread and its cache. */
    isGuarded: boolean;
    /** Entries that DMA is about to write. */
    locked: number[];
  };
  private readonly memory: MemorySystem;
  readonly readCycles: number;
  readonly writeCycles: number;
  /** Told whenever something stops keeping a node's accesses from an entry. */
  onRelease?: (node: number, time: number) => void;

  constructor(
    private readonly context: Context,
    private readonly threads: Threads,
    cycles: ProcessorCycles,
  ) {
    const { state } = context;
    this.memory = context.memory;
    this.readCycles = cycles.read;
    this.writeCycles = cycles.write;
    this.latencies = state.tally(new Latencies());
    this.transactions = new Transactions(context);
    this.data = state.keep({
      lastValue: 0,
      misses: 0,
      prefetches: 0,
      isGuarded: false,
      locked: [],
    });
  }

  get misses(): number {
    return this.data.misses;
  }

  /** Whether no miss is under way, and nothing can stand between a thread and its cache. */
  get isClear(): boolean {
    return this.data.misses === 0 && !this.data.isGuarded;
  }

  get prefetches(): number {
    return this.data.prefetches;
  }

  /** While the machine is being built, nearest the processor first. */
  addGate(gate: Gate): void {
    this.gates.push(gate);
    this.guard();
  }

  /** From now on, each access first checks that nothing else on its node is busy with its block. */
  guard(): void {
    this.data.isGuarded = true;
  }

  forDma(thread: Thread, address: number, isWrite: boolean): number {
    return this.gates.reduce(
      (translated, gate) => gate.forDma(thread, translated, isWrite),
      address,
    );
  }

  lock(entries: readonly number[]): void {
    this.data.locked.push(...entries);
    this.guard();
  }

  unlock(entry: number): void {
    const { locked } = this.data;
    locked.splice(locked.indexOf(entry), 1);
    this.release(entry, this.context.scheduler.now);
  }

  /** Whatever kept the node's accesses from this entry is over. */
  release(entry: number, time: number): void {
    const node = this.memory.entries.node(entry);
    this.threads.release(node, entry, time);
    this.onRelease?.(node, time);
  }

  perform(thread: Thread): void {
    const { memory } = this;
    if (this.data.isGuarded && !this.admits(thread)) return;
    const { operands, node } = thread;
    const isWrite = thread.op === Op.Write;
    const value = isWrite ? this.valueToWrite(thread) : 0;
    const isVouchedFor =
      operands.isUnchanged && memory.readUnchanged(node, operands.high, operands.low);
    const entry = isVouchedFor
      ? NONE
      : memory.access(node, isWrite, operands.high, operands.low, value);
    if (entry !== NONE) return this.stall(thread, entry, isWrite);
    operands.result = memory.value;
    if (operands.hasValue) this.answer(thread, memory.value);
    this.threads.work(thread, isWrite ? this.writeCycles : this.readCycles);
  }

  /** Performs an access that needs no thread, if it hits. Ask only while the way `isClear`. */
  hit(node: number, isWrite: boolean, high: number, low: number): boolean {
    const { memory, data } = this;
    const entry = memory.entries.at(node, high, low);
    if (faultFor(memory.entries.tag(entry), isWrite) !== undefined) return false;
    const value = isWrite ? (data.lastValue = (data.lastValue + 1) | 0) : 0;
    memory.counters.count(node, isWrite ? Counter.writes : Counter.reads);
    memory.touch(entry, isWrite, memory.blocks.wordOf(low), value);
    return true;
  }

  valueToWrite({ operands }: Thread): number {
    const { data } = this;
    return operands.hasValue ? operands.value : (data.lastValue = (data.lastValue + 1) | 0);
  }

  prefetch(thread: Thread): void {
    if (!this.passesGates(thread)) return;
    this.startPrefetch(thread);
    this.threads.work(thread, this.readCycles);
  }

  /** Says whether it missed. Where reads may be stale it could make them staler, so it is dropped. */
  startPrefetch(thread: Thread): boolean {
    const { memory, data } = this;
    const entry = this.entryOf(thread);
    const isWrite = thread.operands.value === 1 && memory.grantsOwnership;
    if (
      !memory.reads.isStrict ||
      this.isClaimed(thread.node, entry) ||
      memory.allows(entry, isWrite)
    )
      return false;
    data.isGuarded = true;
    data.prefetches++;
    return !memory.acquire(entry, isWrite, memory.blocks.wordOf(thread.operands.low));
  }

  /** False if the thread must wait, and will then try again. */
  admits(thread: Thread): boolean {
    if (!this.passesGates(thread)) return false;
    const entry = this.entryOf(thread);
    if (!this.isClaimed(thread.node, entry)) return true;
    this.waitFor(thread, entry, Status.Held);
    return false;
  }

  passesGates(thread: Thread): boolean {
    while (thread.gate < this.gates.length)
      if (!this.gates[thread.gate++].admits(thread)) return false;
    return true;
  }

  entryOf({ node, operands }: Thread): number {
    return this.memory.entries.at(node, operands.high, operands.low);
  }

  kindOfMiss(entry: number, isWrite: boolean): MissKind {
    if (!isWrite) return 'readMiss';
    return this.memory.entries.tag(entry) === Tag.ReadOnly ? 'upgrade' : 'writeMiss';
  }

  stall(thread: Thread, entry: number, isWrite: boolean): void {
    this.data.misses++;
    thread.miss = this.kindOfMiss(entry, isWrite);
    this.waitFor(thread, entry, Status.Missed);
  }

  /** Gives the thread whose miss it was, which is still to be woken. A prefetch has none. */
  complete(entry: number, time: number): Thread | undefined {
    const node = this.memory.entries.get(entry, Entry.Controller);
    if (this.data.isGuarded) this.threads.release(node, entry, time);
    for (const thread of this.threads.on(node)) {
      if (thread.status !== Status.Missed || thread.entry !== entry) continue;
      this.data.misses--;
      this.countMiss(thread, thread.miss, time - thread.waitingSince);
      return thread;
    }
    return undefined;
  }

  countMiss(
    { isSynchronising }: Pick<Thread, 'isSynchronising'>,
    kind: MissKind,
    cycles: number,
  ): void {
    this.latencies[kind].add(cycles);
    if (!isSynchronising) this.transactions.count(kind, cycles);
  }

  /** Gives a thread what its read or its operation returned, and holds a script to what it expects. */
  answer(thread: Thread, value: number): void {
    thread.operands.result = value;
    const expectation = thread.operands.value === value ? undefined : this.expectationOf(thread);
    if (expectation) this.holdTo(expectation, value);
  }

  /** It is frozen, so that a machine's state can hold it. */
  expectationOf(thread: Thread): Expectation | undefined {
    const { op, operands } = thread;
    if (!operands.hasValue || op === Op.Write || op === Op.DeviceWrite) return undefined;
    const doer = op === Op.DeviceRead ? `${operands.operation}'s read` : operands.operation;
    return Object.freeze({
      subject: `${op === Op.Read ? 'A read' : doer} of ${formatAddress(operands.high, operands.low)}`,
      isRead: op === Op.Read,
      value: operands.value,
      entry: this.entryOf(thread),
      span: this.threads.originOf(thread),
    });
  }

  holdTo({ subject, isRead, value: expected, entry, span }: Expectation, value: number): void {
    if (value === expected) return;
    const { entries, reads } = this.memory;
    const aside = isRead && reads.isStrict ? 'which is the last value written, ' : '';
    throw new Halt(
      'error',
      `${subject} returned ${value}, ${aside}but the script expects ${expected}.`,
      {
        at: { entries, entry },
        span,
      },
    );
  }

  /** An entry has room for one access in progress. */
  isClaimed(node: number, entry: number): boolean {
    return (
      this.memory.entries.has(entry, Flag.Reading | Flag.Writing | Flag.Waiting) ||
      this.data.locked.includes(entry) ||
      this.threads
        .on(node)
        .some((it) => it.status === Status.Operating && it.op === Op.Raise && it.entry === entry)
    );
  }

  private waitFor(thread: Thread, entry: number, status: Status): void {
    const { entries, blocks } = this.memory;
    thread.entry = entry;
    this.threads.wait(thread, status);
    if (blocks.home(entries.get(entry, Entry.Block)) !== thread.node) this.threads.giveWay(thread);
  }
}
