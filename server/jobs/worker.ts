import { totalmem } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { compileForChecking, holdsDesign } from '../../compiler/compile';
import type { BudgetOptions } from '../../sim-core/checker/budget';
import { withCrew } from '../../sim-core/checker/threads/node-crew';
import { basisOf } from '../../sim-core/estimate/estimate';
import { measure } from '../../sim-core/estimate/measure';
import { importResolver, readSource } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { designIn, DiagnosedError, InputError, programIn } from '../../sim-core/input-error';
import { LitmusSuite } from '../../sim-core/litmus/suite';
import { experimentOf } from '../../sim-core/prepare';
import { record } from '../../sim-core/recording/recording';
import { verify } from '../../sim-core/verification/verify';
import { compileToVerify, verifyDesign } from '../../sim-core/verification/verify-design';
import { verifyParts } from '../../sim-core/verification/verify-parts';
import { installationAt } from '../installation';
import type { Entry } from '../sweep/journal';
import { PointRunner } from '../sweep/point-runner';
import type {
  Job,
  LitmusJob,
  LitmusTested,
  Measured,
  MeasureJob,
  PartsJob,
  PartsVerified,
  Progress,
  Recorded,
  RunJob,
  SweepJob,
  Unfinished,
  Verified,
  VerifyJob,
} from './job';

const MAX_OUTPUT_LINES = 1000;

/** What a user's code has printed. */
const output: string[] = [];

function keepOutput(text: string): void {
  for (const line of text.replace(/\r?\n$/, '').split(/\r?\n/))
    if (output.length <= MAX_OUTPUT_LINES)
      output.push(output.length < MAX_OUTPUT_LINES ? line : '[later lines left out]');
}

function post(
  message:
    Progress | Recorded | Measured | PartsVerified | Verified | LitmusTested | Entry | Unfinished,
): void {
  parentPort?.postMessage(message);
}

function onProgress(amount: number): void {
  post({ kind: 'progress', amount });
}

function perform(
  job: RunJob | MeasureJob | PartsJob,
  files: NodeFiles,
): Recorded | Measured | PartsVerified {
  const experiment = experimentOf(readSource(files, job.scenarioPath), files, job.overrides);
  const finished = { kind: 'finished', inputs: files.inputs } as const;
  if (job.kind === 'run')
    return { ...finished, recording: record(experiment, job.title, { onProgress }), output };
  if (job.kind === 'parts')
    return {
      ...finished,
      verification: verifyParts(experiment, ({ states }) => onProgress(states)),
    };
  const measurement = measure(experiment, { onProgress });
  return { ...finished, measurement, basis: basisOf(experiment.scenario.settings) };
}

function servePoints(job: SweepJob): void {
  const runner = new PointRunner(job);
  parentPort?.on('message', (point: number) => post(runner.run(point, onProgress)));
}

function check(
  { path, model, designModel, constants, maxSeconds }: VerifyJob,
  files: NodeFiles,
): Verified {
  const file = readSource(files, path);
  const budget: BudgetOptions = {
    maxSeconds,
    maxBytes: totalmem() / 2,
    onProgress: ({ states }) => onProgress(states),
  };
  const verification = holdsDesign(file)
    ? verifyDesign(designIn(compileToVerify(file, files, designModel, constants)), {
        ...budget,
        model: designModel,
      })
    : withCrew(installationAt(__dirname).searchThreadPath, undefined, (crew) =>
        verify(
          programIn(compileForChecking(file, { resolveImport: importResolver(files), constants })),
          files,
          {
            ...budget,
            ...model,
            symmetry: true,
            partialOrder: true,
            livelock: true,
            constants,
            crew,
          },
        ),
      );
  return { kind: 'finished', verification, inputs: files.inputs };
}

function runLitmusTests({
  libraryRoot,
  buffers,
  paths,
  taken,
  subject,
  options,
}: LitmusJob): LitmusTested {
  const files = new NodeFiles(libraryRoot, buffers, false);
  const suite = new LitmusSuite(files, subject, options);
  const tested: LitmusTested = { kind: 'finished', inputs: files.inputs, runs: [], refusals: [] };
  for (let file; (file = paths.at(Atomics.add(taken, 0, 1))) !== undefined;) {
    try {
      tested.runs.push(suite.run(file));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      tested.refusals.push({ file, message: error.message, place: error.place });
    }
    onProgress(tested.runs.length + tested.refusals.length);
  }
  return tested;
}

function answer(job: RunJob | MeasureJob | PartsJob | VerifyJob): void {
  const mayRunCode = job.kind !== 'verify' && job.isTrusted;
  const files = new NodeFiles(job.libraryRoot, job.buffers, mayRunCode);
  files.codeOutput.sink = keepOutput;
  try {
    post(job.kind === 'verify' ? check(job, files) : perform(job, files));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { message, place } = error;
    const isNew = !(error instanceof DiagnosedError);
    post({ kind: 'refused', inputs: files.inputs, message, place, isNew, output });
  }
}

/** What a worker thread does. */
export function serveJob(): void {
  const job = workerData as Job;
  if (job.kind === 'sweep') servePoints(job);
  else if (job.kind === 'litmus') post(runLitmusTests(job));
  else answer(job);
}
