import { Worker } from 'node:worker_threads';
import type { CancellationToken } from 'vscode-languageserver';
import type { RunJob, RunOutcome, WorkerMessage } from './job';

/** Runs a job on a thread of its own, so that editing goes on and cancelling is immediate. */
export async function launch(
  workerPath: string,
  job: RunJob,
  cancellation: CancellationToken,
  onProgress: (fraction: number) => void,
): Promise<RunOutcome> {
  const worker = new Worker(workerPath, { workerData: job });
  worker.unref();
  const outcome = await new Promise<RunOutcome>((settle) => {
    cancellation.onCancellationRequested(() => settle({ kind: 'cancelled' }));
    worker.on('error', ({ message }) =>
      settle({ kind: 'refused', message: `The run stopped: ${message}`, isNew: false }),
    );
    worker.on('message', (message: WorkerMessage) => {
      if (message.kind === 'progress') onProgress(message.fraction);
      else settle(message);
    });
  });
  await worker.terminate();
  return outcome;
}
