import { parentPort, workerData } from 'node:worker_threads';
import { locate } from '../../compiler/source';
import { prepare } from '../../sim-core/experiment';
import { InputError } from '../../sim-core/host/files';
import { readSource } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { serveAsScout, type ScoutJob } from '../../sim-core/host/node-scouts';
import { record } from '../../sim-core/results/recording';
import type { RunJob, RunOutcome, WorkerMessage } from './job';

function post(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

function perform({ libraryRoot, buffers, scenarioPath, title, overrides }: RunJob): RunOutcome {
  const files = new NodeFiles(libraryRoot, buffers);
  const { scenarioDiagnostics, protocolDiagnostics, experiment } = prepare(
    readSource(files, scenarioPath),
    files,
    overrides,
  );
  if (experiment === undefined) {
    const [first] = [...scenarioDiagnostics, ...protocolDiagnostics].filter(
      (it) => it.severity === 'error',
    );
    return { kind: 'refused', message: first.message, place: locate(first.span), isNew: false };
  }
  const recording = record(experiment, title, {
    onProgress: (fraction) => post({ kind: 'progress', fraction }),
  });
  return { kind: 'finished', recording, inputs: files.inputs };
}

try {
  const job = workerData as RunJob | ScoutJob;
  if ('kind' in job) serveAsScout(job);
  else post(perform(job));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  post({ kind: 'refused', message: error.message, place: error.place, isNew: true });
}
