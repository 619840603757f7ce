import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { CLI, folderWith } from './paths';

/**
 * A sweep of six points, in a folder with an awkward name. Each run notes its number in `started`,
 * and from the point `n` on it waits for as long as there is a file `hold-n`.
 */
export function gatedSweep() {
  const folder = join(folderWith(), `it's "100%a" $HOME é`);
  mkdirSync(folder);
  writeFileSync(
    join(folder, 'gate.js'),
    `const fs = require('node:fs');
    export default ({ nodes, parameters: { n }, array }) => {
      const here = ${JSON.stringify(folder)};
      if (nodes > 1) fs.appendFileSync(here + '/started', n + '\\n');
      while (fs.readdirSync(here).some((it) => it.startsWith('hold-') && n >= it.slice(5)))
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      return { *run(cpu) { yield* cpu.compute(100 * n); } };
    };`,
  );
  const scenario = `my 'own' "sweep".scenario.yaml`;
  writeFileSync(
    join(folder, scenario),
    'machine: { nodes: 2 }\nworkload: { kind: code, file: gate.js }\nsweep: { workload.parameters.n: [1, 2, 3, 4, 5, 6] }\n',
  );
  const log = join(folder, 'started');
  const started = () =>
    existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n').map(Number) : [];
  return { folder, scenario, started };
}

/** The command, left running. `ended` gives its status and output. */
export function startTeapot(args, cwd) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd });
  const said = { stdout: '', stderr: '' };
  for (const it of ['stdout', 'stderr']) child[it].on('data', (text) => (said[it] += text));
  const ended = new Promise((settle) => child.on('close', (status) => settle({ status, ...said })));
  return { child, said, ended };
}

export async function until(condition) {
  for (const deadline = Date.now() + 50_000; !(await condition()); await pause(25))
    if (Date.now() > deadline) throw new Error(`This never came true: ${condition}`);
}
