import type { Span } from '../../../compiler/source';
import type { EventKind, Scheduler } from '../../engine/scheduler';
import { NO_WORKLOAD, Op, type Workload } from '../../workloads/workload';
import type { Context } from '../part';
import { Contexts } from './contexts';
import type { ProcessorDesign } from './design';
import { type Loss, LostTime, Status, Thread } from './thread';

/** What keeps a processor from its threads. */
class Hold {
  loss: Loss = 'interrupt';
  /** During a message handler: the work that it broke into, and the threads that fell due. */
  owedCycles = 0;
  parked: number[] = [];
}

/** Decides when each thread next issues an operation, and accounts for the time in between. */
export class Threads {
  /** The workload's, and then any message handlers. */
  readonly all: Thread[];
  /** How many the workload sees as its nodes. */
  readonly count: number;
  /** How many there can be, with a message handler on each node. */
  readonly capacity: number;
  /** By node. */
  readonly lost: readonly LostTime[];
  /** Present in a timed run with several threads to a node. */
  readonly contexts?: Contexts;
  /** While references are being skipped, whatever a thread does takes no time. */
  isClockStopped = false;
  private readonly data: { heldUntil: Float64Array; holds: Hold[]; repeaters: number[] };
  private readonly byNode: readonly Thread[][];
  private readonly scheduler: Scheduler;
  private readonly timed: boolean;
  private workload = NO_WORKLOAD;
  /** Gives the time that a device's interrupts have taken from a node since it was last asked. */
  takeStolenCycles?: (node: number) => number;

  constructor(
    { state, scheduler, nodes, timed }: Context,
    { threadsPerNode, contexts }: ProcessorDesign,
    private readonly issue: EventKind,
  ) {
    [this.scheduler, this.timed] = [scheduler, timed];
    this.count = nodes * threadsPerNode;
    this.capacity = this.count + nodes;
    this.all = state.keep([]);
    this.byNode = Array.from({ length: nodes }, () => []);
    while (this.all.length < this.count) this.add(false);
    this.lost = state.keep(this.byNode.map(() => new LostTime()));
    this.data = state.keep({
      heldUntil: new Float64Array(nodes),
      holds: this.byNode.map(() => new Hold()),
      repeaters: [],
    });
    this.contexts =
      contexts &&
      new Contexts(state, scheduler, contexts, [...this.all], this.lost, (thread, time) =>
        this.continueAt(thread, time),
      );
  }

  /** For a part that tells processes apart. The list repeats over each node's threads. */
  assignProcesses(contextIds: readonly number[]): void {
    for (const threads of this.byNode)
      threads.forEach((thread, at) => (thread.process = contextIds[at % contextIds.length]));
  }

  start(workload: Workload): void {
    this.workload = workload;
    for (const thread of this.all) if (!thread.isSwitchedOut) this.continueAt(thread, 0);
    while (workload.hasHandlers && this.all.length < this.capacity)
      this.add(true).status = Status.Idle;
  }

  /** Where a thread's latest operation is written, if in the user's own text. */
  originOf({ id }: Thread): Span | undefined {
    return this.workload.origin?.(id);
  }

  /** Whether what a thread does next can depend on what its loads return. */
  usesValues({ isSynchronising }: Thread): boolean {
    return isSynchronising || this.workload.usesValues === true;
  }

  on(node: number): readonly Thread[] {
    return this.byNode[node];
  }

  /** When a node's last operation ended. */
  finishedAt(node: number): number {
    return Math.max(...this.byNode[node].map((it) => it.readyAt));
  }

  /** The thread works for so long, and goes on. */
  work(thread: Thread, cycles: number): void {
    this.continueAt(thread, this.scheduler.now + (this.isClockStopped ? 0 : cycles));
  }

  /** It keeps the processor while it waits, unless it also gives way. */
  wait(thread: Thread, status: Status): void {
    const isNew = thread.status === Status.Ready;
    thread.status = status;
    if (!isNew) return;
    thread.waitingSince = this.scheduler.now;
    thread.loss = lossIn(thread);
  }

  /** A remote miss or a failed synchronisation, after a trap of so many cycles. */
  giveWay(thread: Thread, trapCycles = 0): void {
    if (!thread.isHandler) this.contexts?.leave(thread, this.scheduler.now + trapCycles);
  }

  wake(thread: Thread, time: number): void {
    thread.status = Status.Ready;
    if (!this.timed) return;
    if (this.isClockStopped) time = this.scheduler.now;
    if (thread.isSwitchedOut) return this.contexts?.enable(thread, time);
    if (!thread.isHandler) this.lost[thread.node][thread.loss] += time - thread.waitingSince;
    this.continueAt(thread, time);
  }

  /** Wakes a thread to try the same operation again. */
  retry(thread: Thread, time: number): void {
    thread.mustRepeat = true;
    if (!this.timed) this.data.repeaters.push(thread.id);
    this.wake(thread, time);
  }

  /** Atomic timing: an operation that is to be tried again comes before any other. */
  takeRepeater(): number | undefined {
    return this.hasRepeaters ? this.data.repeaters.shift() : undefined;
  }

  get hasRepeaters(): boolean {
    return this.data.repeaters.length > 0;
  }

  /** Whatever kept the node's threads from this entry is over. */
  release(node: number, entry: number, time: number): void {
    for (const thread of this.byNode[node])
      if (thread.status === Status.Held && thread.entry === entry) this.retry(thread, time);
  }

  finish(thread: Thread): void {
    thread.status = Status.Finished;
    this.contexts?.retire(thread);
  }

  /** No thread of the node issues anything for so long. Work in progress overlaps that. */
  hold(node: number, cycles: number, loss: Loss = 'interrupt'): void {
    const { heldUntil, holds } = this.data;
    if (!this.timed || this.isClockStopped) return;
    holds[node].loss = loss;
    if (heldUntil[node] === Infinity) holds[node].owedCycles += cycles;
    else heldUntil[node] = Math.max(heldUntil[node], this.scheduler.now) + cycles;
  }

  /** Until `endInterrupt`, only the node's handler runs, and work in progress is put off. */
  beginInterrupt(node: number): void {
    const { heldUntil, holds } = this.data;
    const running = this.byNode[node].find((it) => it.status === Status.Ready && !it.isSwitchedOut);
    const busyUntil = Math.max(heldUntil[node], running?.readyAt ?? 0);
    holds[node].owedCycles = Math.max(0, busyUntil - this.scheduler.now);
    holds[node].loss = 'interrupt';
    heldUntil[node] = Infinity;
  }

  endInterrupt(node: number): void {
    const hold = this.data.holds[node];
    const { now } = this.scheduler;
    this.data.heldUntil[node] = now + hold.owedCycles;
    for (const id of hold.parked.splice(0)) this.postpone(this.all[id], now);
  }

  /** Whether an interrupt or a trap keeps the thread from issuing. If so, the thread tries again afterwards. */
  isHeldBack(thread: Thread): boolean {
    const { now } = this.scheduler;
    const until = this.data.heldUntil[thread.node];
    const stolen = this.takeStolenCycles?.(thread.node) ?? 0;
    if ((stolen === 0 && until <= now) || thread.isHandler) return false;
    if (until === Infinity) this.data.holds[thread.node].parked.push(thread.id);
    else this.postpone(thread, Math.max(now + stolen, until));
    return true;
  }

  private add(isHandler: boolean): Thread {
    const id = this.all.length;
    const thread = new Thread(id, id % this.byNode.length, isHandler);
    this.all.push(thread);
    this.byNode[thread.node].push(thread);
    return thread;
  }

  private postpone(thread: Thread, time: number): void {
    this.lost[thread.node][this.data.holds[thread.node].loss] += time - thread.readyAt;
    this.continueAt(thread, time);
  }

  private continueAt(thread: Thread, time: number): void {
    if (!this.timed) return;
    thread.readyAt = time;
    this.scheduler.at(time, this.issue, thread.id);
  }
}

function lossIn({ status, op, isStalledOnMemory, isSynchronising }: Thread): Loss {
  if (isSynchronising) return 'synchronisation';
  if (isStalledOnMemory || (status === Status.Operating && op === Op.Raise)) return 'memory';
  return status === Status.Messaging ? 'messaging' : 'synchronisation';
}
