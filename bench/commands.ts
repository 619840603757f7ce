import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { table } from '../sim-core/display/figures';
import { print } from './harness';
import { mediansOf } from './processes';

const CANNEAL = '../shared/traces/ncsu-canneal/canneal.04t.longTrace';
const HARD_CODED = '../shared/baselines/hard-coded-mesi.mjs';

/** The first is the one that the others are measured against. */
function printRatios(title: string, commands: Record<string, string[]>, repeats: number): void {
  const medians = mediansOf(Object.values(commands), repeats);
  const rows = Object.keys(commands).map((name, at) => [
    name,
    (1000 * medians[at]).toFixed(0),
    (medians[at] / medians[0]).toFixed(1),
  ]);
  print(title, table([['', 'ms', 'Ratio'], ...rows]));
}

export function benchStartUp(): void {
  printRatios(
    'Starting up',
    {
      'node -e 0': ['-e', '0'],
      'teapot check lend': ['dist/teapot.cjs', 'check', 'lend'],
      'teapot verify lend': ['dist/teapot.cjs', 'verify', 'lend'],
    },
    21,
  );
}

export function benchTrace(scratch: string): void {
  const title = "Untimed mesi, on canneal's long trace 20 times over";
  if (![CANNEAL, HARD_CODED].every((path) => existsSync(path)))
    return print(title, [`This needs ${CANNEAL} and ${HARD_CODED}.`]);
  const [file, scenario] = ['canneal.trace', 'canneal.scenario.yaml'].map((name) =>
    join(scratch, name),
  );
  for (let copy = 0; copy < 20; copy++) appendFileSync(file, readFileSync(CANNEAL));
  const machine = { nodes: 4, blockBytes: 64, cache: { bytes: '8KiB', ways: 8 } };
  writeFileSync(
    scenario,
    JSON.stringify({
      protocol: 'mesi',
      timing: 'atomic',
      machine,
      workload: { kind: 'trace', file },
    }),
  );
  const run = ['dist/teapot.cjs', 'run', scenario];
  printRatios(
    title,
    {
      'Hard-coded': [HARD_CODED, file],
      Teapot: run,
      'Teapot, without Cosmos': [...run, '--set', 'predictor.enabled=false'],
    },
    5,
  );
}
