import { totalmem } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { compile } from '../../compiler/compile';
import { verify } from '../../sim-core/checker/verify';
import { locate } from '../../compiler/source';
import { prepare } from '../../sim-core/experiment';
import { InputError } from '../../sim-core/host/files';
import { importResolver, readSource } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { serveAsScout, type ScoutJob } from '../../sim-core/host/node-scouts';
import { record } from '../../sim-core/results/recording';
import type { Progress, RunJob, RunOutcome, Unfinished, VerifyJob, VerifyOutcome } from './job';

function post(message: Progress | RunOutcome | VerifyOutcome | Unfinished): void {
  parentPort?.postMessage(message);
}

function perform({
  libraryRoot,
  buffers,
  scenarioPath,
  title,
  overrides,
  isTrusted,
}: RunJob): RunOutcome | Unfinished {
  const files = new NodeFiles(libraryRoot, buffers, isTrusted);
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
    onProgress: (fraction) => post({ kind: 'progress', amount: fraction }),
  });
  return { kind: 'finished', recording, inputs: files.inputs };
}

function check({ libraryRoot, buffers, path, model, maxSeconds }: VerifyJob): VerifyOutcome {
  const files = new NodeFiles(libraryRoot, buffers);
  const { program, diagnostics, settingErrors } = compile(readSource(files, path), {
    resolveImport: importResolver(files),
  });
  if (program === undefined || settingErrors.length > 0)
    throw new InputError(
      [...diagnostics, ...settingErrors].at(0)?.message ?? 'This file holds no protocol.',
    );
  const onProgress = ({ states }: { states: number }): void =>
    post({ kind: 'progress', amount: states });
  const verification = verify(program, files, {
    ...model,
    symmetry: true,
    livelock: true,
    maxSeconds,
    maxBytes: totalmem() / 2,
    constants: {},
    onProgress,
  });
  return { kind: 'finished', verification, inputs: files.inputs };
}

try {
  const job = workerData as RunJob | VerifyJob | ScoutJob;
  if (!('kind' in job)) post(perform(job));
  else if (job.kind === 'verify') post(check(job));
  else serveAsScout(job);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  post({ kind: 'refused', message: error.message, place: error.place, isNew: true });
}
