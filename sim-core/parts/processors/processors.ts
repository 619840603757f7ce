import { FENCES } from '../../../compiler/ir/program';
import type { Item } from '../../display/item';
import type { Halt } from '../../model/halt';
import { NO_TURN, NO_WORKLOAD, Op, type Workload } from '../../workloads/workload';
import type { BuiltPart, Context, Jam } from '../part';
import type { Requester } from '../wiring';
import { Accesses } from './accesses';
import { CacheMaintenance } from './cache-maintenance';
import {
  explainDeadlock,
  explainLivelock,
  isStuck,
  processorWaits,
  type Waiters,
} from './deadlock';
import type { ProcessorDesign } from './design';
import { Devices } from './devices';
import { FullEmptyBits } from './full-empty';
import { Operations } from './operations';
import { processorResult, type ProcessorResults } from './results';
import { SpinSynchronisation } from './spin-synchronisation';
import { Synchronisation } from './synchronisation';
import { Status, type Thread } from './thread';
import { Threads } from './threads';
import { processorItems } from './view';
import { Windows } from './windows';

/** The hardware through which threads send and receive messages. */
export interface MessageDevice {
  /** Carries out a `Send`, a `Receive` or a `Device` operation. */
  issue(thread: Thread): void;
  /** The workload's message handler has returned from its interrupt. */
  endHandler?(thread: Thread): void;
}

/** Takes each thread's operations from the workload, and hands them to the part that carries them out. */
export class Processors implements BuiltPart, Requester {
  readonly threads: Threads;
  readonly accesses: Accesses;
  readonly devices: Devices;
  readonly operations: Operations;
  readonly synchronisation: Synchronisation;
  readonly fullEmpty: FullEmptyBits;
  /** Absent for blocking processors. */
  readonly windows?: Windows;
  /** Told of each operation just before it is carried out. */
  readonly issuing: ((thread: Thread) => void)[] = [];
  device?: MessageDevice;
  /** May take a thread that is about to issue, and must then bring it back. */
  parking?: { parks(thread: Thread): boolean };
  workload = NO_WORKLOAD;
  private maintenance?: CacheMaintenance;
  private readonly spinning?: SpinSynchronisation;
  private readonly timed: boolean;
  readonly isReady = (id: number): boolean => this.threads.all[id].status === Status.Ready;

  constructor(
    private readonly context: Context,
    private readonly design: ProcessorDesign,
  ) {
    const { cycles, window } = design;
    const issue = context.scheduler.define((id) => this.issue(id));
    const threads = (this.threads = new Threads(context, design, issue));
    this.timed = context.timed;
    this.accesses = new Accesses(context, threads, cycles);
    this.devices = new Devices(context, threads, this.accesses);
    this.operations = new Operations(context, threads, this.accesses, (thread) =>
      this.synchronisation.fenced(thread),
    );
    this.synchronisation = new Synchronisation(context, threads, this.operations, cycles);
    if (design.spins) this.spinning = new SpinSynchronisation(context, threads, this.accesses);
    this.fullEmpty = new FullEmptyBits(context, threads, this.accesses, cycles);
    this.windows = window && new Windows(context, threads, this.accesses, window);
  }

  get isNotable(): boolean {
    return (this.threads.contexts ?? this.windows) !== undefined;
  }

  start(workload: Workload): void {
    const { context, threads } = this;
    this.workload = workload;
    threads.start(workload);
    if (threads.all.length > context.nodes) this.accesses.guard();
    this.fullEmpty.empty(workload.emptyWords?.() ?? []);
    if (workload.maintainsCaches)
      this.maintenance = new CacheMaintenance(context, threads, this.design.cycles.read);
  }

  result(): ProcessorResults {
    const { threads } = this;
    const processor = this.timed ? processorResult(threads, this.accesses.prefetches) : undefined;
    return {
      processor,
      transactions: processor && this.accesses.transactions.result(),
      window: this.windows?.result(),
      contexts: processor && threads.contexts?.result(processor.busyCycles),
      fullEmpty: this.fullEmpty.result(),
    };
  }

  inspect(node: number): Item[] {
    return processorItems(this.threads, this.windows, node);
  }

  /** Nothing is in flight, so a thread that still waits will wait for ever. */
  findDeadlock(jam?: Jam): Halt | undefined {
    const waiters = this.waiters();
    const isPending =
      this.threads.all.some(isStuck) ||
      waiters.devices.length ||
      waiters.memory.queues?.holds.length;
    return isPending ? explainDeadlock(waiters, jam) : undefined;
  }

  /** Who waits for what, a sentence each. */
  describeWaits(): string[] {
    return processorWaits(this.waiters());
  }

  explainLivelock(message: number): Halt {
    return explainLivelock(this.waiters(), message);
  }

  countOperation(entry: number, change: 1 | -1, time: number, answer?: number): void {
    this.operations.count(entry, change, time, answer);
  }

  trap(node: number, cycles: number): void {
    this.threads.hold(node, cycles);
  }

  /** When the last operation ended. */
  get finishedAt(): number {
    return Math.max(...this.threads.all.map((it) => it.readyAt));
  }

  /** Atomic timing: starts the next operation in the workload's order. False if none can start. */
  takeTurn(): boolean {
    if (this.timed || this.accesses.misses > 0) return false;
    const id = this.threads.takeRepeater() ?? this.workload.turn(this.isReady);
    if (id === NO_TURN) return false;
    this.issue(id);
    return true;
  }

  /**
   * Takes a trace's hits straight to the caches, up to and including the first reference that is not
   * one. It takes none if anything is watching the threads, or stands in their way.
   */
  takeTraceTurns(most: number): number {
    const { accesses } = this;
    const reader = this.workload.orderedReader;
    const isWatched =
      this.issuing.length > 0 || (this.parking ?? this.windows ?? this.spinning) !== undefined;
    if (reader === undefined || isWatched || !accesses.isClear || this.threads.hasRepeaters)
      return 0;
    const { cursor } = reader;
    let taken = 0;
    while (taken < most && reader.read()) {
      taken++;
      const { node, op } = cursor;
      if (op <= Op.Write && accesses.hit(node, op === Op.Write, cursor.high, cursor.low)) continue;
      this.issue(node);
      break;
    }
    return taken;
  }

  /** Starts a thread's next operation now. */
  issue(id: number): void {
    const thread = this.threads.all[id];
    if (this.timed && this.threads.isHeldBack(thread)) return;
    if (this.parking?.parks(thread)) return;
    this.fetch(thread);
    if (this.windows?.takes(thread) !== true) this.perform(thread);
  }

  /** Gives the thread its next operation, unless it has one to try again. */
  fetch(thread: Thread): void {
    if (thread.mustRepeat) return void (thread.mustRepeat = false);
    thread.gate = 0;
    if (thread.isSynchronising && this.spinning?.resume(thread)) return;
    thread.op = this.workload.next(thread.id, thread.operands);
    if (this.issuing.length > 0) this.announce(thread);
    this.spinning?.begin(thread);
  }

  /** As a blocking processor does. */
  perform(thread: Thread): void {
    const { op } = thread;
    if (op === Op.Read || op === Op.Write) this.accesses.perform(thread);
    else if (op === Op.Compute) this.threads.work(thread, thread.operands.value);
    else this.issueRare(thread, op);
  }

  completeMiss(entry: number, time: number): void {
    if (!this.context.memory.entries.hasProcessor(entry)) return this.devices.complete(entry, time);
    const thread = this.accesses.complete(entry, time);
    this.windows?.queues.complete(entry, time);
    if (thread === undefined) return;
    // An interrupt has aborted the access.
    if (thread.mustRepeat) return this.threads.retry(thread, time);
    if (thread.op === Op.Synchronise) return this.fullEmpty.resume(thread, time);
    this.accesses.answer(thread, this.context.memory.value);
    this.threads.wake(thread, time);
  }

  /** What a thread waits for in the workload or in the messaging layer has come, if it waits. */
  wake(id: number, from: Status): void {
    const thread = this.threads.all[id];
    if (thread.status === from) this.threads.wake(thread, this.context.scheduler.now);
  }

  private waiters(): Waiters {
    const { threads, workload } = this;
    const synchronisation = this.spinning ?? this.synchronisation;
    return {
      memory: this.context.memory,
      threads,
      devices: this.devices.stalled,
      synchronisation,
      workload,
    };
  }

  private announce(thread: Thread): void {
    for (const listener of this.issuing) listener(thread);
  }

  private issueRare(thread: Thread, op: Exclude<Op, Op.Read | Op.Write | Op.Compute>): void {
    switch (op) {
      case Op.Barrier:
      case Op.Unlock:
        return this.operations.fence(thread, 'RELEASE');
      case Op.Lock:
        return this.synchronisation.lock(thread);
      case Op.Fence:
        return this.operations.fence(
          thread,
          FENCES.find((name) => name === thread.operands.operation),
          thread.operands.value === 1,
        );
      case Op.Spin:
        return this.spinning?.spin(thread);
      case Op.Sleep:
        return this.synchronisation.sleep(thread);
      case Op.Wake:
        return this.synchronisation.wake(thread);
      case Op.Raise:
        return this.operations.raise(thread);
      case Op.DeviceRead:
      case Op.DeviceWrite:
        return this.devices.issue(thread);
      case Op.Prefetch:
        return this.accesses.prefetch(thread);
      case Op.Synchronise:
        return this.fullEmpty.issue(thread);
      case Op.CopyBack:
      case Op.CopyBackAll:
        return this.maintenance?.copyBack(thread);
      case Op.Invalidate:
      case Op.InvalidateAll:
        return this.maintenance?.invalidate(thread);
      case Op.Privilege:
        thread.isPrivileged = thread.operands.value === 1;
        return this.threads.work(thread, this.design.cycles.trap);
      case Op.Send:
      case Op.Receive:
      case Op.Device:
        return this.device?.issue(thread);
      case Op.Idle:
        this.threads.wait(thread, Status.Idle);
        return thread.isHandler ? this.device?.endHandler?.(thread) : undefined;
      case Op.End:
        return this.threads.finish(thread);
    }
  }
}
