import { uses } from '../../compiler/ir/flow';
import { Halt } from '../coherence/halt';
import type { MemorySystem } from '../coherence/memory-system';
import { formatAddress } from '../coherence/addresses';
import type { EventKind, Scheduler } from '../engine/scheduler';
import type { MachineConfig } from '../scenario/machine-schema';
import type { Messaging } from '../messaging/messaging';
import type { Machine } from './machine';
import { NONE } from '../state/table';
import { NO_TURN, Op, Operands, type Workload } from '../workloads/workload';
import { Fences } from './fences';
import { Latencies, type MissKind } from './latencies';
import { Synchronisation } from './synchronisation';
import { Tag } from '../../compiler/ir/tags';

export enum Status {
  Ready,
  Missed,
  /** For the protocol's operations, one of its own or those of a fence. */
  Operating,
  AtBarrier,
  AtLock,
  Messaging,
  Idle,
  Finished,
}

/** What a processor does once its operations are over. */
enum Sequel {
  GoOn,
  Arrive,
  Leave,
  Enter,
  Unlock,
}

export class Processor {
  status = Status.Ready;
  op = Op.End;
  readonly operands = new Operands();
  /** The entry that missed, how, and when. */
  entry = NONE;
  miss: MissKind = 'readMiss';
  missedAt = 0;
  operations = 0;
  answer = 0;
  sequel = Sequel.GoOn;
  /** Traps keep it from its own work until then. */
  trappedUntil = 0;
}

/** One blocking processor per node, each working through its part of the workload. */
export class Processors {
  readonly all: readonly Processor[];
  readonly synchronisation: Synchronisation;
  readonly latencies: Latencies;
  /** Told of each operation just before it is carried out. */
  readonly issuing: ((node: number) => void)[] = [];
  private readonly data: { lastValue: number; finishedAt: number; misses: number };
  private readonly issue: EventKind;
  private readonly operated: EventKind;
  private readonly fences: Fences;
  private readonly mayStall: boolean;
  private readonly isReady = (node: number): boolean => this.all[node].status === Status.Ready;

  private readonly scheduler: Scheduler;
  private readonly memory: MemorySystem;
  private readonly workload: Workload;
  private readonly messaging?: Messaging;
  private readonly timed: boolean;

  constructor(
    {
      state,
      scheduler,
      memory,
      workload,
      messaging,
      timed,
    }: Pick<Machine, 'state' | 'scheduler' | 'memory' | 'workload' | 'messaging' | 'timed'>,
    private readonly config: MachineConfig,
  ) {
    [this.scheduler, this.memory, this.workload, this.messaging, this.timed] = [
      scheduler,
      memory,
      workload,
      messaging,
      timed,
    ];
    this.all = state.keep(Array.from({ length: config.nodes }, () => new Processor()));
    this.synchronisation = new Synchronisation(state, config.nodes);
    this.latencies = state.keep(new Latencies());
    this.data = state.keep({ lastValue: 0, finishedAt: 0, misses: 0 });
    this.issue = scheduler.define((node) => this.execute(node));
    this.operated = scheduler.define((node) => this.proceed(node));
    this.fences = new Fences(memory);
    this.mayStall = uses(memory.entries.layout.program, 'Stall');
    for (let node = 0; node < config.nodes; node++) this.resume(node, 0);
  }

  /** When the last operation ended. */
  get finishedAt(): number {
    return this.data.finishedAt;
  }

  /** Atomic timing: starts the next operation in the workload's order. False if none can start. */
  takeTurn(): boolean {
    if (this.data.misses > 0) return false;
    const node = this.workload.turn(this.isReady);
    if (node === NO_TURN) return false;
    this.execute(node);
    return true;
  }

  /** Starts a node's next operation now. */
  issueNow(node: number): void {
    this.execute(node);
  }

  completeMiss(node: number, value: number, time: number): void {
    const processor = this.all[node];
    this.data.misses--;
    this.latencies[processor.miss].add(time - processor.missedAt);
    this.checkExpectation(node, value);
    this.resume(node, time);
  }

  countOperation(node: number, change: number, time: number, answer?: number): void {
    const processor = this.all[node];
    processor.answer = answer ?? processor.answer;
    processor.operations += change;
    if (processor.operations === 0 && processor.status === Status.Operating)
      this.scheduler.at(this.timed ? time : 0, this.operated, node);
  }

  trap(node: number, cycles: number): void {
    const processor = this.all[node];
    if (this.timed)
      processor.trappedUntil = Math.max(processor.trappedUntil, this.scheduler.now) + cycles;
  }

  /** The workload has something for an idle node, or has ended. */
  wake(node: number): void {
    if (this.all[node].status !== Status.Idle) return;
    this.all[node].status = Status.Ready;
    this.scheduler.at(this.scheduler.now, this.issue, node);
  }

  /** The messaging layer has finished a node's send or receive. */
  release(node: number): void {
    this.resume(node, this.scheduler.now);
  }

  private resume(node: number, time: number): void {
    this.all[node].status = Status.Ready;
    if (!this.timed) return;
    if (time > this.data.finishedAt) this.data.finishedAt = time;
    this.scheduler.at(time, this.issue, node);
  }

  private execute(node: number): void {
    const processor = this.all[node];
    if (this.timed && this.isHeldBack(node, processor)) return;
    const op = (processor.op = this.workload.next(node, processor.operands));
    if (this.issuing.length > 0) this.announce(node);
    if (op === Op.Read || op === Op.Write) this.access(node, processor);
    else if (op === Op.Compute) this.resume(node, this.scheduler.now + processor.operands.value);
    else this.executeRare(node, op, processor);
  }

  private announce(node: number): void {
    for (const listener of this.issuing) listener(node);
  }

  /** By an interrupt or a trap. If so, it tries again afterwards. */
  private isHeldBack(node: number, { trappedUntil }: Processor): boolean {
    const { now } = this.scheduler;
    const stolen = this.messaging?.layers.at(node)?.takeStolenCycles() ?? 0;
    if (stolen === 0 && trappedUntil <= now) return false;
    this.resume(node, Math.max(now + stolen, trappedUntil));
    return true;
  }

  private executeRare(
    node: number,
    op: Exclude<Op, Op.Read | Op.Write | Op.Compute>,
    processor: Processor,
  ): void {
    const { operands } = processor;
    switch (op) {
      case Op.Barrier:
        return this.fence(node, 'RELEASE', Sequel.Arrive);
      case Op.Lock:
        processor.status = Status.AtLock;
        if (this.synchronisation.acquire(operands.value, node))
          this.fence(node, 'ACQUIRE', Sequel.Enter);
        return;
      case Op.Unlock:
        return this.fence(node, 'RELEASE', Sequel.Unlock);
      case Op.Raise:
        return this.operate(node, processor);
      case Op.Send:
        processor.status = Status.Messaging;
        return this.messaging?.send(
          node,
          operands.to,
          operands.process,
          operands.value,
          operands.words,
        );
      case Op.Receive:
        processor.status = Status.Messaging;
        return this.messaging?.receive(node, operands.process);
      case Op.Idle:
        processor.status = Status.Idle;
        return;
      case Op.End:
        processor.status = Status.Finished;
    }
  }

  private operate(node: number, processor: Processor): void {
    const { entries, blocks } = this.memory;
    const { operation, high, low, arguments: values } = processor.operands;
    const event = entries.layout.program.events.findIndex((it) => it.name === operation);
    this.memory.offer(
      entries.of(node, blocks.containing(high, low)),
      event,
      values,
      blocks.wordOf(low),
    );
    processor.operands.result = 0;
    if (this.mayStall)
      Object.assign(processor, { status: Status.Operating, sequel: Sequel.GoOn, answer: 0 });
    else this.resume(node, this.scheduler.now + this.config.cache.hitCycles);
  }

  private fence(node: number, name: 'RELEASE' | 'ACQUIRE', sequel: Sequel): void {
    const processor = this.all[node];
    processor.status = Status.Operating;
    processor.sequel = sequel;
    if (!this.fences.raise(node, name, sequel === Sequel.Leave, processor.operands.written))
      this.proceed(node);
  }

  private proceed(node: number): void {
    const { synchronisation } = this;
    const { barrierCycles, lockCycles } = this.config.synchronisation;
    const { now } = this.scheduler;
    const processor = this.all[node];
    switch (processor.sequel) {
      case Sequel.GoOn:
        this.checkExpectation(node, processor.answer);
        return this.resume(node, now);
      case Sequel.Arrive:
      case Sequel.Leave: {
        // Nodes meet twice, so that none goes on before every `ACQUIRE` is over.
        processor.status = Status.AtBarrier;
        const [isFirst, all] = [processor.sequel === Sequel.Arrive, synchronisation.arrive(node)];
        if (isFirst && all.length > 0) this.memory.leniency?.beginPhase();
        for (const it of all) {
          if (isFirst) this.fence(it, 'ACQUIRE', Sequel.Leave);
          else this.resume(it, now + barrierCycles);
        }
        return;
      }
      case Sequel.Enter:
        return this.resume(node, now + lockCycles);
      case Sequel.Unlock: {
        const next = synchronisation.release(processor.operands.value);
        if (next !== undefined) this.fence(next, 'ACQUIRE', Sequel.Enter);
        return this.resume(node, now);
      }
    }
  }

  private access(node: number, processor: Processor): void {
    const { memory, data } = this;
    const { operands } = processor;
    const isWrite = processor.op === Op.Write;
    const value =
      isWrite && !operands.hasValue ? (data.lastValue = (data.lastValue + 1) | 0) : operands.value;
    const isVouchedFor =
      operands.isUnchanged && memory.readUnchanged(node, operands.high, operands.low);
    const entry = isVouchedFor
      ? NONE
      : memory.access(node, isWrite, operands.high, operands.low, value);
    if (entry === NONE) {
      operands.result = memory.value;
      if (operands.hasValue) this.checkExpectation(node, memory.value);
      if (this.timed) this.resume(node, this.scheduler.now + this.config.cache.hitCycles);
    } else this.stall(processor, entry, isWrite);
  }

  private stall(processor: Processor, entry: number, isWrite: boolean): void {
    const { memory, data } = this;
    const writeMiss = memory.entries.tag(entry) === Tag.ReadOnly ? 'upgrade' : 'writeMiss';
    data.misses++;
    processor.status = Status.Missed;
    processor.entry = entry;
    processor.miss = isWrite ? writeMiss : 'readMiss';
    processor.missedAt = this.scheduler.now;
  }

  private checkExpectation(node: number, value: number): void {
    const { op, operands } = this.all[node];
    operands.result = value;
    if (!operands.hasValue || op === Op.Write || operands.value === value) return;
    const { entries, blocks } = this.memory;
    throw new Halt(
      'error',
      `${op === Op.Read ? 'A read' : operands.operation} of ${formatAddress(operands.high, operands.low)} returned ${value}, ${op === Op.Read && !this.memory.leniency ? 'which is the last value written, ' : ''}but the script expects ${operands.value}.`,
      {
        at: { entries, entry: entries.of(node, blocks.containing(operands.high, operands.low)) },
        span: this.workload.origin?.(node),
      },
    );
  }
}
