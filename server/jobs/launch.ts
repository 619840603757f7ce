import { Worker } from 'node:worker_threads';
import type { CancellationToken } from 'vscode-languageserver';
import type { Progress, RunJob, Unfinished, VerifyJob } from './job';

/** Runs a job on a thread of its own, so that editing goes on and cancelling is immediate. */
export async function launch<Outcome extends { kind: 'finished' }>(
  workerPath: string,
  job: RunJob | VerifyJob,
  cancellation: CancellationToken,
  onProgress: (amount: number) => void,
): Promise<Outcome | Unfinished> {
  const worker = new Worker(workerPath, { workerData: job });
  worker.unref();
  const outcome = await new Promise<Outcome | Unfinished>((settle) => {
    cancellation.onCancellationRequested(() => settle({ kind: 'cancelled' }));
    worker.on('error', ({ message }) =>
      settle({ kind: 'refused', message: `The run stopped: ${message}`, isNew: false }),
    );
    worker.on('message', (message: Progress | Outcome | Unfinished) => {
      if (message.kind === 'progress') onProgress(message.amount);
      else settle(message);
    });
  });
  await worker.terminate();
  return outcome;
}
