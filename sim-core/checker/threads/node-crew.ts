import { availableParallelism } from 'node:os';
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
} from 'node:worker_threads';
import type { Remarks } from '../state-space';
import { type Crew, type Job, type Performer, performerOf } from './crew';
import { DeadThreadError } from './dead-thread';

/** A round has only so many chunks, and the searching thread learns each new step alone. */
const MOST_BY_DEFAULT = 8;

/** The words that a crew shares. Tasks are numbered on from one job to the next. */
enum Count {
  Taken,
  Done,
  Dead,
  Words,
}

/**
 * Node tells of a thread's death through the event loop of the thread that started it, and the
 * search never returns to its own. So an idle thread starts the workers, and wakes the search.
 */
const OVERSEER = `
  const { Worker, workerData: { workerPath, counts, ports } } = require('node:worker_threads');
  const mourn = () => {
    Atomics.store(counts, ${Count.Dead}, 1);
    Atomics.add(counts, ${Count.Done}, 1);
    Atomics.notify(counts, ${Count.Done});
  };
  for (const port of ports) {
    try {
      new Worker(workerPath, { workerData: { counts, port }, transferList: [port] })
        .on('error', mourn)
        .on('exit', mourn);
    } catch {
      mourn();
    }
  }
`;

export interface CrewMember {
  port: MessagePort;
  counts: Int32Array;
}

interface Order {
  job: Job;
  first: number;
  end: number;
}

interface Reply {
  task: number;
  remarks: Remarks | Error;
}

/** Lends a search so many threads, by default one for each core. They start only if it grows large. */
export function withCrew<Value>(
  workerPath: string,
  threads: number | undefined,
  search: (crew: Crew | undefined) => Value,
): Value {
  const size = threads ?? Math.min(availableParallelism(), MOST_BY_DEFAULT);
  const crew = size > 1 ? new NodeCrew(workerPath, size) : undefined;
  try {
    return search(crew);
  } finally {
    crew?.dismiss();
  }
}

/** What each thread but the searching one does. */
export function serveInCrew({ port, counts }: CrewMember): void {
  port.on('message', (order: Order) =>
    // Copied, not transferred: once a buffer has been detached, every typed array gets slower.
    takeTasks(order, counts, (reply) => port.postMessage(reply)),
  );
}

/** The search is synchronous, so it waits for its workers on shared memory and not on the event loop. */
class NodeCrew implements Crew {
  readonly leastStates = 1 << 15;
  private readonly counts = new Int32Array(new SharedArrayBuffer(4 * Count.Words));
  private ports?: MessagePort[];
  private overseer?: Worker;

  constructor(
    private readonly workerPath: string,
    readonly size: number,
  ) {}

  run(job: Job, tasks: number): Remarks[] {
    const { counts } = this;
    const ports = (this.ports ??= this.hire());
    const first = Atomics.load(counts, Count.Taken);
    const order = { job, first, end: first + tasks };
    for (const port of ports) port.postMessage(order);
    const replies: Reply[] = [];
    takeTasks(order, counts, (reply) => replies.push(reply));
    for (let done; (done = Atomics.load(counts, Count.Done)) < order.end && !this.hasLostOne;)
      Atomics.wait(counts, Count.Done, done);
    if (this.hasLostOne)
      throw new DeadThreadError(
        'A thread has stopped, perhaps for lack of memory. Try --threads 1.',
      );
    for (const port of ports)
      for (let received; (received = receiveMessageOnPort(port));)
        replies.push(received.message as Reply);
    return replies
      .sort((a, b) => a.task - b.task)
      .map(({ remarks }) => {
        if (remarks instanceof Error) throw remarks;
        return remarks;
      });
  }

  /** The workers end with the thread that started them. */
  dismiss(): void {
    void this.overseer?.terminate();
  }

  private get hasLostOne(): boolean {
    return Atomics.load(this.counts, Count.Dead) !== 0;
  }

  private hire(): MessagePort[] {
    const channels = Array.from({ length: this.size - 1 }, () => new MessageChannel());
    const ports = channels.map(({ port2 }) => port2);
    this.overseer = new Worker(OVERSEER, {
      eval: true,
      workerData: { workerPath: this.workerPath, counts: this.counts, ports },
      transferList: ports,
    });
    this.overseer.unref();
    return channels.map(({ port1 }) => port1);
  }
}

/** A thread that comes late to a job finds its tasks all taken, so none is ever waited for until it has one. */
function takeTasks(
  { job, first, end }: Order,
  counts: Int32Array,
  tell: (reply: Reply) => void,
): void {
  let perform: Performer | undefined;
  for (let next; (next = Atomics.load(counts, Count.Taken)) < end;) {
    if (Atomics.compareExchange(counts, Count.Taken, next, next + 1) !== next) continue;
    const task = next - first;
    try {
      const remarks = (perform ??= performerOf(job))(task);
      if (remarks !== undefined) tell({ task, remarks });
    } catch (error) {
      tell({ task, remarks: error instanceof Error ? error : new Error(String(error)) });
    }
    if (Atomics.add(counts, Count.Done, 1) + 1 === end) Atomics.notify(counts, Count.Done);
  }
}
