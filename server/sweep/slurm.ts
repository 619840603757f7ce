import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { attempt } from '../../sim-core/host/node-disk';
import { writeAtomically } from '../../sim-core/host/node-output';
import { InputError } from '../../sim-core/input-error';
import { digestOf } from './inputs';
import { Journal } from './journal';
import type { SbatchOptions } from './sbatch-options';
import { shellWord } from './shell';
import { arrayLimit, cancel, isQueued, submit, type JobArray } from './slurm-commands';
import { shardOf, type Executor, type Sweep } from './sweep';

const LOOK_MS = 500;
const MAX_QUERY_MS = 30_000;
const MAX_FAILED_QUERIES = 10;
/** A shared disk may show a task's last file a little after the task has ended. */
const SETTLING_MS = 2000;

export interface SlurmOptions {
  /** The bundle that each task runs. */
  commandPath: string;
  sbatchOptions: SbatchOptions;
  maxTasks?: number;
  maxRunning?: number;
  onSubmitted: (id: string, tasks: number) => void;
}

/** A job array with a task for each shard that has points to run. The tasks share the journal. */
export function slurmArray(options: SlurmOptions): Executor {
  const { sbatchOptions, maxTasks = Infinity, maxRunning } = options;
  const clusters = sbatchOptions.clusters();

  return async (sweep, points, { signal, onProgress }) => {
    const shards = Math.min(sweep.plan.size, maxTasks, await arrayLimit(clusters));
    const tasks = [...new Set(points.map((it) => shardOf(it, shards) - 1))].sort((a, b) => a - b);
    const logs = new Journal(logFolderOf(sweep));
    const name = jobNameOf(sweep);
    logs.create();
    if (signal.aborted) return;
    const note = clusterNoteOf(sweep);
    writeAtomically(note, { overwrite: true }, (write) => write(`${clusters}\n`));
    const { id, cluster } = await submit(
      [
        `--output=${logPatternIn(logs.folder)}`,
        `--job-name=${name}`,
        `--array=${rangesOf(tasks)}${maxRunning ? `%${maxRunning}` : ''}`,
        ...sbatchOptions.words,
      ],
      batchScript(sweep, options.commandPath, shards),
    );
    options.onSubmitted(id, tasks.length);
    const countDone = (): number => {
      const keys = sweep.journal.keys();
      return points.filter((it) => keys.has(sweep.keyOf(it))).length;
    };
    await follow({ name, clusters: cluster ?? clusters }, signal, () => {
      const done = countDone();
      onProgress(done);
      return done === points.length;
    });
    if (signal.aborted) return;
    attempt('write', note, () => rmSync(note, { force: true }));
    if (countDone() < points.length) await pause(SETTLING_MS);
  };
}

export function logFolderOf({ journal }: Sweep): string {
  return join(journal.folder, 'slurm');
}

/** Slurm reads `%` as the start of a field, and has no way to write a backslash. */
function logPatternIn(folder: string): string {
  const path = resolve(folder);
  return path.includes('\\') ? '/dev/null' : join(path.replaceAll('%', '%%'), '%A_%a.log');
}

/** A sweep that was killed outright leaves its job running. To submit another would do the work twice. */
export async function awaitEarlierJob(
  sweep: Sweep,
  sbatchOptions: SbatchOptions,
  signal: AbortSignal,
  onFound: (name: string) => void,
): Promise<void> {
  const note = clusterNoteOf(sweep);
  const places = new Set([sbatchOptions.clusters()]);
  if (existsSync(note)) places.add(attempt('read', note, () => readFileSync(note, 'utf8')).trim());
  for (const clusters of places) {
    const job = { name: jobNameOf(sweep), clusters };
    const isThere = await isQueued(job).catch((error: Error) => {
      if (clusters === sbatchOptions.clusters()) throw error;
      throw new InputError(
        `An earlier try's job may still be on ${clusters || 'this cluster'}. If it is not, delete '${note}'. ${error.message}`,
      );
    });
    if (!isThere) continue;
    onFound(job.name);
    await follow(job, signal, () => false);
  }
}

/** Says where a job may still be, since the next try may name other clusters. */
function clusterNoteOf({ journal }: Sweep): string {
  return join(journal.folder, 'slurm-clusters');
}

function jobNameOf({ journal }: Sweep): string {
  return `teapot-${digestOf(resolve(journal.folder)).slice(0, 8)}`;
}

/** Until the job has left the queue. The controller is asked less and less often, as its manual wishes. */
async function follow(job: JobArray, signal: AbortSignal, isDone: () => boolean): Promise<void> {
  const start = performance.now();
  let [queryAt, failures] = [start, 0];
  while (!signal.aborted) {
    await pause(LOOK_MS);
    const now = performance.now();
    if (!isDone() && now < queryAt) continue;
    queryAt = now + Math.min(MAX_QUERY_MS, (now - start) / 4);
    try {
      if (!(await isQueued(job))) return;
      failures = 0;
    } catch (error) {
      if (++failures === MAX_FAILED_QUERIES) throw error;
    }
  }
  await cancel(job);
}

function batchScript({ job, journal }: Sweep, commandPath: string, shards: number): string {
  const words = [
    process.execPath,
    commandPath,
    'sweep',
    job.scenarioPath.startsWith('-') ? `./${job.scenarioPath}` : job.scenarioPath,
    `--journal=${resolve(journal.folder)}`,
    ...job.overrides.map((it) => `--set=${it}`),
  ];
  const place = `--shard "$((SLURM_ARRAY_TASK_ID + 1))/${shards}" --workers "\${SLURM_CPUS_PER_TASK:-1}"`;
  return `#!/bin/sh\ncd ${shellWord(process.cwd())} || exit 2\nexec ${words.map(shellWord).join(' ')} ${place}\n`;
}

/** `0-2,5` for 0, 1, 2 and 5. */
function rangesOf(sorted: readonly number[]): string {
  return sorted
    .map((it, at) => {
      const [follows, isFollowed] = [sorted[at - 1] === it - 1, sorted[at + 1] === it + 1];
      return follows ? (isFollowed ? '' : `-${it}`) : `,${it}`;
    })
    .join('')
    .slice(1);
}
