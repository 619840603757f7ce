import { spawn } from 'node:child_process';
import { userInfo } from 'node:os';
import { InputError } from '../../sim-core/input-error';

/** Whose jobs, of which name, on which clusters if not the local one. */
export interface JobArray {
  name: string;
  clusters?: string;
}

/** These variables would narrow what `squeue` shows and `scancel` cancels, or keep `sbatch` from returning. */
const FILTERS = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;

function call(program: string, args: readonly string[], input = ''): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([it]) => !FILTERS.test(it)));
  return new Promise((settle, refuse) => {
    // In a group of its own, Ctrl-C cannot stop it with a job half submitted.
    const child = spawn(program, args, { env, detached: true });
    const said = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const)
      child[stream].setEncoding('utf8').on('data', (text: string) => (said[stream] += text));
    child.on('error', () =>
      refuse(
        new InputError(`Cannot start '${program}'. Is this one of the cluster's login nodes?`),
      ),
    );
    child.on('close', (status) =>
      status === 0
        ? settle(said.stdout)
        : refuse(
            new InputError(`'${program}' failed: ${said.stderr.trim() || said.stdout.trim()}`),
          ),
    );
    // A program that refuses its arguments does not read.
    child.stdin.on('error', () => {}).end(input);
  });
}

function selecting({ name, clusters }: JobArray): string[] {
  return [
    `--name=${name}`,
    `--user=${userInfo().uid}`,
    ...(clusters ? [`--clusters=${clusters}`] : []),
  ];
}

/** How many tasks an array can have, when they are numbered from 0, on whichever of the clusters gets it. */
export async function arrayLimit(clusters: string): Promise<number> {
  const configs = await configsOf(clusters);
  const limits = configs.flatMap((config) =>
    [/^MaxArraySize\s*=\s*(\d+)/m, /\bmax_array_tasks=(\d+)/].map((setting) =>
      Number(setting.exec(config)?.[1] ?? Infinity),
    ),
  );
  const limit = Math.min(...limits);
  if (limit === 0)
    throw new InputError('This cluster has no job arrays. Submit --shard jobs instead.');
  return limit;
}

/** `scontrol` asks one cluster at a time. One that is down gets no job, so it is passed over. */
async function configsOf(clusters: string): Promise<string[]> {
  const list =
    clusters === 'all'
      ? await call('sacctmgr', ['--noheader', '--parsable2', 'show', 'clusters', 'format=cluster'])
      : clusters;
  const answers = await Promise.allSettled(
    list
      .trim()
      .split(/[,\s]+/)
      .map((name) => call('scontrol', [...(name ? [`--clusters=${name}`] : []), 'show', 'config'])),
  );
  const [first] = answers;
  const configs = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
  if (configs.length === 0 && first.status === 'rejected') throw first.reason;
  return configs;
}

export async function submit(
  options: readonly string[],
  script: string,
): Promise<{ id: string; cluster?: string }> {
  const output = await call('sbatch', ['--parsable', ...options], script);
  const [, id, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(output) ?? [];
  if (id === undefined) throw new InputError(`'sbatch' submitted no job. ${output.trim()}`);
  return { id, cluster };
}

/** By name, since `squeue` fails when it is asked for the number of a job that it has forgotten. */
export async function isQueued(job: JobArray): Promise<boolean> {
  return /^\d/m.test(
    await call('squeue', ['--noheader', '--all', '--format=%A', ...selecting(job)]),
  );
}

export async function cancel(job: JobArray): Promise<void> {
  await call('scancel', selecting(job));
}
