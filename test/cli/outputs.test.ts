import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import {
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { Sweep } from '../../server/sweep/sweep';
import { teapot } from '../support/cli';
import { CLI, folderWith, LIBRARY } from '../support/paths';

const SCENARIO = 's.scenario.yaml';
const TRACE = '0 r 40\n';
const IDLE = 'export default () => ({ *run() {} });';

function project(files) {
  const folder = folderWith();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

function checker(folder, overrides = []) {
  const scenarioPath = join(folder, SCENARIO);
  const job = { libraryRoot: LIBRARY, buffers: new Map(), scenarioPath, overrides, folder };
  return (...names) => new Sweep(job).checkOutputs(names.map((name) => join(folder, name)));
}

describe("A sweep's outputs, before any point has run", () => {
  const sweepOf = (workload, lists = '{ seed: [1] }') => `workload: ${workload}\nsweep: ${lists}`;
  const traceSweep = (file, lists) => sweepOf(`{ kind: trace, file: "${file}" }`, lists);
  // Each case has a scenario, and files that are all its inputs.
  const cases = {
    'a trace': [traceSweep('app'), { app: TRACE }],
    'a swept trace': [traceSweep('a', '{ workload.file: [a, b] }'), { a: TRACE, b: TRACE }],
    'the trace of a swept section': [
      sweepOf('{ kind: random }', '{ workload: [{ kind: trace, file: a }] }'),
      { a: TRACE },
    ],
    'the trace of a refused point': [traceSweep('a', '{ machine.nodes: [0] }'), { a: TRACE }],
    'a trace under a misspelt key': [sweepOf('{ kind: trace, fiel: a.txt }'), { 'a.txt': TRACE }],
    "a folder's members": [traceSweep('t'), { 't/p0': TRACE, 't/p1': TRACE }],
    "a misnumbered pattern's members": [traceSweep('p*.txt'), { 'p0.txt': '', 'p2.txt': '' }],
    "a workload's imports, and the data that it names": [
      sweepOf('{ kind: code, file: w.ts }'),
      {
        'w.ts': `// It's not 'old.csv'.\nimport './lib/a.js'; import b from './b.json'; syntax error(`,
        'lib/a.ts': `require('../c'); require('./d'); fs.readFileSync(\`e.txt\`);`,
        'b.json': '1',
        'c.json': '1',
        'lib/d/index.js': '',
        'lib/e.txt': '',
      },
    ],
    "presets, their protocols, and those protocols' imports": [
      sweepOf('{ kind: random }', '{ machine.preset: [default, m/big.yaml] }'),
      {
        'm/big.yaml': 'protocol: p.txt\nni: { preset: ni.yaml }',
        'm/ni.yaml': '',
        'm/p.txt': 'Import "q.inc";',
        'm/q.inc': '',
      },
    ],
  };
  for (const [name, [scenario, inputs]] of Object.entries(cases))
    it(`may not replace ${name}`, () => {
      const others = { 'old.csv': '', 't/old.csv': '' };
      const check = checker(project({ [SCENARIO]: scenario, ...inputs, ...others }));
      for (const input of Object.keys(inputs))
        assert.throws(() => check(input), /which is an input\.$/, input);
      check(...Object.keys(others), 'new.csv');
    });

  it('may not replace a file that --set names', () => {
    const folder = project({ [SCENARIO]: traceSweep('a'), b: TRACE });
    assert.throws(() => checker(folder, ['sweep.workload.file=[b]'])('b'), /is an input/);
  });

  it('may not reach an input, a source file or each other through links', () => {
    const folder = project({ [SCENARIO]: traceSweep('soft'), app: TRACE, 'p.tea': '' });
    const links = { soft: 'app', other: 'app', here: '.', dangling: 'new', source: 'p.tea' };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, name));
    linkSync(join(folder, 'app'), join(folder, 'hard'));
    const check = checker(folder);
    for (const name of ['app', 'other', 'hard', 'here/app'])
      assert.throws(() => check(name), /is an input, under the name '.*soft'/);
    for (const name of ['new', 'here/new', 'dangling'])
      assert.throws(() => check('new', name), /is also the output/);
    assert.throws(() => check('source'), /named like a source file/);
  });

  it('may be beside the entries of the journal, but may not be one', () => {
    const folder = project({ [SCENARIO]: traceSweep('a') });
    const check = checker(folder);
    const entry = `.teapot/sweeps/s/point-${'0'.repeat(32)}.json`;
    check('.teapot/sweeps/s/points.csv');
    assert.throws(() => check(entry), /entry of a sweep's journal/);
    writeFileSync(join(folder, entry), '');
    linkSync(join(folder, entry), join(folder, 'hard'));
    assert.throws(() => check('hard'), /is an input/);
    assert.throws(() => check('.teapot/sweeps/s'), /it is a folder/);
  });
});

describe("A command's outputs", () => {
  it("leave a sweep's trace alone", () => {
    const folder = project({
      [SCENARIO]: 'workload: { kind: trace, file: app.trace }\nsweep: { seed: [1] }',
      'app.trace': TRACE,
    });
    for (const flag of ['--csv', '--html'])
      assert.deepEqual(teapot(['sweep', SCENARIO, flag, 'app.trace'], folder), {
        status: 2,
        stdout: '',
        stderr: "teapot: Will not write to 'app.trace', which is an input.\n",
      });
    assert.equal(readFileSync(join(folder, 'app.trace'), 'utf8'), TRACE);
  });

  it('leave alone an import whose name is computed, even by a point that is refused', () => {
    const folder = project({
      [SCENARIO]: 'workload: { kind: code, file: w.js }\nsweep: { seed: [1] }',
      'w.js': `const n = require('./data' + 1); if (n > 1) throw new Error('No.');\n${IDLE}`,
    });
    for (const [data, command, flag] of [
      ['1', 'run', '--log'],
      ['2', 'sweep', '--csv'],
    ]) {
      writeFileSync(join(folder, 'data1.json'), data);
      assert.match(teapot([command, SCENARIO, flag, 'data1.json'], folder).stderr, /is an input/);
      assert.equal(readFileSync(join(folder, 'data1.json'), 'utf8'), data);
    }
  });

  it('are tried before the work starts', () => {
    const folder = project({
      [SCENARIO]: 'workload: { kind: code, file: w.js }\nsweep: { seed: [1] }',
      'w.js': `require('node:fs').writeFileSync('started', '');\n${IDLE}`,
    });
    for (const [args, message] of [
      [['sweep', SCENARIO, '--csv', 'no/x'], /Cannot write 'no\/x': there is no such/],
      [['run', SCENARIO, '--html', 'no/x'], /Cannot write 'no\/x': there is no such/],
      [['run', SCENARIO, '--html', 'x', '--log', './x'], /also the output/],
      [['verify', 'msi', '--save', 'no/x'], /Cannot write 'no\/x': there is no such/],
    ]) {
      const { status, stdout } = teapot([...args, '--json'], folder);
      assert.match(JSON.parse(stdout).diagnostics[0].message, message);
      assert.deepEqual([status, existsSync(join(folder, 'started'))], [2, false]);
    }
    assert.deepEqual(readdirSync(folder).sort(), ['.teapot', SCENARIO, 'w.js']);
  });

  it('leave alone a protocol that is exported through a link', () => {
    const folder = project({ mine: readFileSync(join(LIBRARY, 'protocols/msi.tea')) });
    symlinkSync('mine', join(folder, 'out'));
    const { stderr } = teapot(['export', './mine', '--to', 'dot', '-o', 'out'], folder);
    assert.match(stderr, /is an input, under the name '.*mine'/);
  });

  it('may not be the file that it prints to', () => {
    const cwd = folderWith();
    const stdio = ['ignore', openSync(join(cwd, 'out'), 'w'), 'pipe'];
    const args = [CLI, 'run', 'script', '--log', 'out'];
    assert.match(
      String(spawnSync(process.execPath, args, { cwd, stdio }).stderr),
      /standard output/,
    );
  });
});
