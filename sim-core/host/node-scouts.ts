import {
  MessageChannel,
  receiveMessageOnPort,
  Worker,
  type MessagePort,
} from 'node:worker_threads';
import { Expander } from '../checker/expander';
import { Scout, type Findings, type Scouts } from '../checker/scout';
import type { Tables } from '../checker/tables';
import type { Vectors } from '../checker/vectors';
import { KeyedTable } from '../state/keyed-table';
import { InputError } from './files';

export interface ScoutJob {
  kind: 'scout';
  port: MessagePort;
  /** How many rounds the scout has finished. */
  finished: Int32Array;
}

interface Order {
  tables: Tables;
  states: Vectors;
  range: [number, number];
}

/** The search is synchronous, so it waits for its scouts on shared memory and not on the event loop. */
export class NodeScouts implements Scouts {
  private team?: { port: MessagePort; finished: Int32Array; worker: Worker }[];
  private rounds = 0;

  constructor(
    private readonly workerPath: string,
    readonly count: number,
    private readonly patienceSeconds: number = 60,
  ) {}

  dispatch(tables: Tables, states: Vectors, ranges: [number, number][]): void {
    this.team ??= ranges.map(() => this.hire());
    this.team.forEach(({ port }, at) =>
      port.postMessage({ tables, states, range: ranges[at] } satisfies Order),
    );
  }

  collect(): Findings[] {
    const before = this.rounds++;
    return (this.team ?? []).map(({ port, finished }) => {
      // A thread that dies says so through the event loop. Short waits survive a laptop's sleep.
      for (let seconds = 0; Atomics.wait(finished, 0, before, 1000) === 'timed-out'; seconds++)
        if (seconds === this.patienceSeconds)
          throw new InputError(
            'A thread has stopped, perhaps for lack of memory. Try --threads 1.',
          );
      const reply = receiveMessageOnPort(port)?.message as Findings | Error;
      if (reply instanceof Error) throw reply;
      return reply;
    });
  }

  dismiss(): void {
    for (const { worker } of this.team ?? []) void worker.terminate();
  }

  private hire(): { port: MessagePort; finished: Int32Array; worker: Worker } {
    const { port1, port2 } = new MessageChannel();
    const finished = new Int32Array(new SharedArrayBuffer(4));
    const worker = new Worker(this.workerPath, {
      workerData: { kind: 'scout', port: port2, finished } satisfies ScoutJob,
      transferList: [port2],
    });
    // `collect` has reported the death by the time this arrives. Unheard, it would crash the process.
    worker.on('error', () => {});
    worker.unref();
    return { port: port1, finished, worker };
  }
}

export function serveAsScout({ port, finished }: ScoutJob): void {
  let scout: Scout | undefined;
  port.on('message', ({ tables, states, range }: Order) => {
    try {
      // Objects cross threads without their methods.
      for (const it of [tables.deliveries, tables.pushes, tables.tagSets, tables.verdicts])
        Object.setPrototypeOf(it, KeyedTable.prototype);
      scout ??= new Scout(new Expander(tables));
      scout.expander.tables = tables;
      const findings = scout.visit(states, ...range);
      // Copied, not transferred: once a buffer has been detached, every typed array gets slower.
      port.postMessage(findings);
    } catch (error) {
      port.postMessage(error);
    }
    Atomics.add(finished, 0, 1);
    Atomics.notify(finished, 0);
  });
}
