import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { teapot } from '../support/cli';
import { CLI, folderWith } from '../support/paths';
import { startTeapot, until } from '../support/sweeps';

const SCENARIO = 's.scenario.yaml';
const withCode = (code) =>
  folderWith({
    [SCENARIO]: 'workload: { kind: code, file: w.js }',
    'w.js': `export default () => { ${code}; return { *run() {} }; };`,
  });

/** Through a shell, in which `teapot` is the command. */
const inShell = (line, cwd = folderWith()) =>
  spawnSync('sh', ['-c', line.replace('teapot', 'exec "$0" "$1"'), process.execPath, CLI], {
    cwd,
    encoding: 'utf8',
  });

describe('With --json, standard output is one document', () => {
  for (const [line, message] of Object.entries({
    'verify stache --nodes 99': /--nodes <n>' argument '99' is invalid/,
    run: /missing required argument 'scenario'/,
    'sweep design-space --fast': /unknown option '--fast'/,
    rnu: /unknown command 'rnu'/,
  }))
    it(`after the bad usage '${line}'`, () => {
      const { status, stdout } = teapot([...line.split(' '), '--json']);
      const { format, diagnostics } = JSON.parse(stdout);
      assert.deepEqual([status, format, diagnostics[0].code], [2, 1, 'usage']);
      assert.match(diagnostics[0].message, message);
    });

  it('after a workload prints there, and ends the process', () => {
    const folder = withCode('process.stdout.write("hello\\n"); process.exit(0)');
    const { status, stdout, stderr } = teapot(['run', SCENARIO, '--json'], folder);
    assert.deepEqual(
      [status, JSON.parse(stdout).diagnostics[0].code, stderr],
      [3, 'crashed', 'hello\nteapot: It stopped unexpectedly, with status 0.\n'],
    );
  });
});

describe('Standard output that cannot be written', () => {
  const refusal = (cause) => [2, `teapot: Cannot write to standard output: ${cause}.\n`];

  (existsSync('/dev/full') ? it : it.skip)('gives a sentence and status 2', () => {
    for (const command of ['run script', 'list']) {
      const { status, stderr } = inShell(`teapot ${command} > /dev/full`);
      assert.deepEqual([status, stderr], refusal('the disk is full'));
    }
  });

  it('is noticed when a part of the text fits', () => {
    const { status, stderr } = inShell('ulimit -f 1; teapot list > out');
    assert.deepEqual([status, stderr], refusal('the file would be larger than is allowed'));
  });
});

describe('A run in a process of its own', () => {
  it('reports a lack of memory in our words, and leaves no part of its log', () => {
    // One array that keeps growing would abort a thread's whole process too.
    const folder = withCode('for (const all = []; ; ) all.push(0.5)');
    const { status, stdout, stderr } = inShell(
      `ulimit -c 0; NODE_OPTIONS=--max-old-space-size=100 teapot run ${SCENARIO} --json --log l`,
      folder,
    );
    assert.match(stderr, /^teapot: It ran out of memory\. [^\n]*\n$/);
    assert.deepEqual([status, JSON.parse(stdout).diagnostics[0].code], [3, 'out-of-memory']);
    assert.deepEqual(readdirSync(folder).sort(), [SCENARIO, 'w.js']);
  });

  it('ends when the command is killed outright', async () => {
    const folder = withCode('console.log("started"); for (;;);');
    const { child, said, ended } = startTeapot(['run', SCENARIO], folder);
    await until(() => said.stderr === 'started\n');
    child.kill('SIGKILL');
    // The run holds standard output open for as long as it lives.
    assert.equal((await ended).status, null);
  });
});
