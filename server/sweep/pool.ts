import type { Worker } from 'node:worker_threads';
import type { Progress } from '../jobs/job';
import { describeCrash, startWorker } from '../jobs/launch';
import { RELEASE, type Entry } from './journal';
import type { Executor } from './sweep';

/** Worker threads, each taking the next point as it finishes one. A crash costs only its own point. */
export function localPool(workerPath: string, size: number): Executor {
  return async (sweep, points, { signal, onProgress }) => {
    const fractions = new Array<number>(Math.min(size, points.length)).fill(0);
    let [taken, done] = [0, 0];
    const report = (slot: number, fraction: number): void => {
      fractions[slot] = fraction;
      onProgress(fractions.reduce((sum, it) => sum + it, done));
    };
    const workers: (Worker | undefined)[] = [];
    const dismissAll = (): Promise<unknown> =>
      Promise.all(workers.splice(0).flatMap((it) => it?.terminate() ?? []));

    async function work(slot: number): Promise<void> {
      while (taken < points.length && !signal.aborted) {
        const point = points[taken++];
        const worker = (workers[slot] ??= startWorker(workerPath, sweep.job));
        const outcome = await ask(worker, point, (fraction) => report(slot, fraction));
        if (typeof outcome === 'string' && workers[slot] !== worker) return;
        if (typeof outcome === 'string') workers[slot] = undefined;
        const entry: Entry =
          typeof outcome === 'string'
            ? { set: sweep.plan.setAt(point), inputs: {}, error: { message: outcome } }
            : outcome;
        sweep.journal.write(sweep.keyOf(point), { release: RELEASE, ...entry });
        done++;
        report(slot, 0);
      }
    }

    signal.addEventListener('abort', () => void dismissAll());
    try {
      await Promise.all(fractions.map((_, slot) => work(slot)));
    } finally {
      taken = points.length;
      await dismissAll();
    }
  };
}

/** Gives the entry, or why the worker has died. */
async function ask(
  worker: Worker,
  point: number,
  onProgress: (fraction: number) => void,
): Promise<Entry | string> {
  let crash: Error | undefined;
  let forget = (): void => {};
  const outcome = await new Promise<Entry | string>((settle) => {
    const onMessage = (message: Progress | Entry): void =>
      'kind' in message ? onProgress(message.amount) : settle(message);
    const onError = (error: Error): void => void (crash = error);
    const onExit = (): void => settle(describeCrash(crash));
    worker.on('message', onMessage).on('error', onError).on('exit', onExit).postMessage(point);
    forget = () => void worker.off('message', onMessage).off('error', onError).off('exit', onExit);
  });
  forget();
  return outcome;
}
