import { uses } from '../../../compiler/ir/flow';
import { type FENCES, operationOf } from '../../../compiler/ir/program';
import { declaresAccesses } from '../../../compiler/ir/storage-use';
import type { EventKind } from '../../engine/scheduler';
import { Entry } from '../../model/entries';
import { Op } from '../../workloads/workload';
import type { Context } from '../part';
import type { Accesses } from './accesses';
import { FenceRoster } from './fence-roster';
import { Status, type Thread } from './thread';
import type { Threads } from './threads';

/** Raises the protocol's operations for threads, which wait until their node has none unfinished. */
export class Operations {
  private readonly data: { unfinished: Int32Array; answers: Int32Array; isDue: Uint8Array };
  private readonly finished: EventKind;
  private readonly mayStall: boolean;
  private readonly roster: FenceRoster;

  constructor(
    private readonly context: Context,
    private readonly threads: Threads,
    private readonly accesses: Accesses,
    private readonly fenced: (thread: Thread) => void,
  ) {
    const { state, scheduler, memory, nodes } = context;
    this.data = state.keep({
      unfinished: new Int32Array(nodes),
      answers: new Int32Array(threads.capacity),
      isDue: new Uint8Array(threads.capacity),
    });
    this.roster = new FenceRoster(context);
    this.finished = scheduler.define((id) => this.finish(threads.all[id]));
    const { program } = memory.executable;
    this.mayStall = uses(program, 'Stall') || declaresAccesses(program);
  }

  raise(thread: Thread): void {
    const { memory } = this.context;
    if (!this.accesses.admits(thread)) return;
    const { operation, low, arguments: values } = thread.operands;
    const event = memory.entries.layout.program.events.findIndex((it) => it.name === operation);
    thread.entry = this.accesses.entryOf(thread);
    memory.offer(thread.entry, event, values, memory.blocks.wordOf(low));
    thread.operands.result = this.data.answers[thread.id] = 0;
    if (this.mayStall) this.threads.wait(thread, Status.Operating);
    else this.threads.work(thread, this.accesses.readCycles);
  }

  /**
   * Raises `RELEASE` or `ACQUIRE` at each of the node's blocks whose state has a handler for it. Only
   * the end of a barrier also reaches the node's directory, and says which blocks may have been written.
   */
  fence(thread: Thread, name: (typeof FENCES)[number] | undefined, endsBarrier = false): void {
    const { memory } = this.context;
    const { entries, blocks } = memory;
    const { node, operands } = thread;
    const event = name === undefined ? undefined : operationOf(entries.layout.program, name)?.index;
    this.threads.wait(thread, Status.Operating);
    if (event === undefined) return this.fenced(thread);
    const concerned = this.roster.concernedBy(event, node, endsBarrier);
    const mayBeWritten = (entry: number): boolean => {
      if (!endsBarrier || operands.written === undefined) return true;
      const start = blocks.start(entries.get(entry, Entry.Block));
      const end = start + BigInt(4 * blocks.blockWords);
      return operands.written.some(
        ({ address, bytes }) => address < end && start < address + BigInt(bytes),
      );
    };
    for (const it of concerned) memory.offer(it, event, [Number(mayBeWritten(it))]);
    if (concerned.length === 0) this.fenced(thread);
  }

  count(entry: number, change: number, time: number, answer?: number): void {
    const { unfinished, answers, isDue } = this.data;
    const node = this.context.memory.entries.node(entry);
    unfinished[node] += change;
    if (change < 0) this.accesses.release(entry, time);
    for (const { id, status, entry: own } of this.threads.on(node)) {
      if (status !== Status.Operating) continue;
      if (answer !== undefined && own === entry) answers[id] = answer;
      if (unfinished[node] > 0 || isDue[id] === 1) continue;
      isDue[id] = 1;
      this.context.scheduler.at(this.context.timed ? time : 0, this.finished, id);
    }
  }

  private finish(thread: Thread): void {
    const { now } = this.context.scheduler;
    this.data.isDue[thread.id] = 0;
    if (thread.op !== Op.Raise) return this.fenced(thread);
    this.accesses.answer(thread, this.data.answers[thread.id]);
    this.threads.wake(thread, now);
    this.accesses.release(thread.entry, now);
  }
}
