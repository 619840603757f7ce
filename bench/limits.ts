import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { table } from '../sim-core/display/figures';
import { protocolOf } from './editing';
import { print } from './harness';
import { OVERSIZED, type Oversized } from './oversized';
import { timeCommand } from './processes';

type Command = Pick<Oversized, 'files' | 'args'>;

/** A whole process, with a heap of 1 GiB. */
function timed(scratch: string, { files, args }: Command): ReturnType<typeof timeCommand> {
  const folder = mkdtempSync(join(scratch, 'job-'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return timeCommand(folder, args, ['--max-old-space-size=1024']);
}

export function benchLimits(scratch: string): void {
  const rows = Object.entries(OVERSIZED).map(([name, make]) => {
    const { seconds, megabytes } = timed(scratch, make());
    return [name, seconds.toFixed(1), megabytes.toFixed(0)];
  });
  print('Refusals', table([['Past the limit', 'Seconds', 'Peak MB'], ...rows]));
}

function scenario(command: string, settings: object): Command {
  return {
    files: { 's.scenario.yaml': JSON.stringify(settings) },
    args: [command, 's.scenario.yaml'],
  };
}

function listOf<Item>(length: number, item: (at: number) => Item): Item[] {
  return Array.from({ length }, (_, at) => item(at));
}

/** Each job's usual size, and the job at any size. */
const JOBS: Record<string, [number, (size: number) => Command]> = {
  'Lines of a protocol': [
    5000,
    (size) => ({ files: { 'p.tea': protocolOf(size) }, args: ['check', 'p.tea'] }),
  ],
  'Steps of a script': [
    5000,
    (size) =>
      scenario('run', {
        workload: {
          kind: 'script',
          steps: listOf(size, (at) => ({ node: at % 4, write: 4 * at })),
        },
      }),
  ],
  Nodes: [
    100,
    (nodes) =>
      scenario('run', {
        machine: { nodes },
        workload: { kind: 'random', references: 500, blocks: 8 * nodes },
      }),
  ],
  'Blocks, all cached': [
    20_000,
    (blocks) =>
      scenario('run', {
        machine: { nodes: 4, cache: { bytes: '1GiB' } },
        workload: { kind: 'random', references: blocks, blocks },
      }),
  ],
  'Barriers, each with new blocks, under lcm': [
    1000,
    (barriers) =>
      scenario('run', {
        protocol: 'lcm',
        workload: {
          kind: 'script',
          steps: [
            {
              repeat: barriers,
              strideBytes: 1024,
              steps: [{ write: 0, nodeStrideBytes: 64 }, { barrier: true }],
            },
          ],
        },
      }),
  ],
  'Messages through an interface': [
    5000,
    (messages) =>
      scenario('run', { machine: { nodes: 2 }, workload: { kind: 'stream', messages } }),
  ],
  'Rows of a log': [
    100_000,
    (size) => ({
      files: {
        'log.csv': listOf(
          size,
          (at) => `${at % 16},cache,${(at * 64) % size},${at % 5},M${at % 3}\n`,
        ).join(''),
      },
      args: ['predict', 'log.csv'],
    }),
  ],
  'Points of a sweep': [
    100,
    (size) =>
      scenario('sweep', {
        workload: { kind: 'migratory', rounds: 1 },
        sweep: { seed: listOf(size, (at) => at) },
      }),
  ],
};

export function benchGrowth(scratch: string): void {
  const rows = Object.entries(JOBS).map(([name, [size, make]]) => {
    const [usual, tenfold] = [size, 10 * size].map((it) => timed(scratch, make(it)));
    if (usual.status !== 0 || tenfold.status !== 0) throw new Error(`'${name}' failed.`);
    return [
      name,
      size.toLocaleString('en-US'),
      ...[usual, tenfold].map((it) => it.seconds.toFixed(1)),
      ...[usual, tenfold].map((it) => it.megabytes.toFixed(0)),
    ];
  });
  print(
    'A job, and ten times that job',
    table([['Job', 'Size', 'Seconds', 'At 10×', 'Peak MB', 'At 10×'], ...rows]),
  );
}
