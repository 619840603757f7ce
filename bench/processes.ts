/** Whole processes, timed from outside, as a user would time them. */
import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export interface Timing {
  seconds: number;
  status: number | null;
  output: string;
}

/** Each of the command's processes adds a line. */
const REPORT_PEAK = `
  if (require('node:worker_threads').isMainThread)
    process.on('exit', () => require('node:fs').appendFileSync(__dirname + '/peaks', process.resourceUsage().maxRSS + '\\n'));`;

export function timeProcess(
  program: string,
  args: string[],
  options: SpawnSyncOptions = {},
): Timing {
  const start = performance.now();
  const { status, stdout } = spawnSync(program, args, { maxBuffer: 2 ** 30, ...options });
  return { seconds: (performance.now() - start) / 1000, status, output: String(stdout) };
}

/** Runs `teapot` in a folder. `megabytes` is the peak of its largest process. */
export function timeCommand(
  folder: string,
  args: string[],
  nodeFlags: string[] = [],
): Timing & { megabytes: number } {
  writeFileSync(join(folder, 'peak.cjs'), REPORT_PEAK);
  writeFileSync(join(folder, 'peaks'), '');
  const flags = [...nodeFlags, '--require=./peak.cjs', resolve('dist/teapot.cjs')];
  const timing = timeProcess(process.execPath, [...flags, ...args], { cwd: folder });
  const peaks = readFileSync(join(folder, 'peaks'), 'utf8').split('\n').map(Number);
  return { ...timing, megabytes: Math.max(...peaks) / 1024 };
}

/** The median time of each of some runs of Node. They take turns, so that a busy spell slows them alike. */
export function mediansOf(commands: readonly string[][], repeats: number): number[] {
  const rounds = Array.from({ length: repeats }, () =>
    commands.map((args) => {
      const { seconds, status } = timeProcess(process.execPath, args);
      if (status !== 0) throw new Error(`node ${args.join(' ')} failed.`);
      return seconds;
    }),
  );
  return commands.map(
    (_, at) => rounds.map((round) => round[at]).sort((a, b) => a - b)[repeats >> 1],
  );
}
