import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { teapot } from '../support/cli';
import { folderWith } from '../support/paths';
import { edit, libraryProtocol, lineOf } from '../support/simulate';

const stache = libraryProtocol('stache');
const misspelt = edit(stache, 'Cache_Invalid\nBegin', 'Cache_Fetching', 'Cache_Feching');
const SCENARIO = 'protocol: p.tea\nworkload: { kind: producer-consumer }';

describe('a setting that has no effect', () => {
  const scenario = `machine: { nodes: 2, processor: { mshrs: 2 } }
workload: { kind: random, references: 5 }
sweep: { seed: [1, 2] }`;
  const warning =
    "a.scenario.yaml:1:35: warning ignored-setting: Changing 'machine.processor.mshrs' has no effect, because the processor's model is blocking.\n";

  for (const [command, stream] of Object.entries({
    check: 'stdout',
    run: 'stderr',
    sweep: 'stderr',
  })) {
    it(`gets a warning from ${command}, which goes on`, () => {
      const outcome = teapot(
        [command, 'a.scenario.yaml'],
        folderWith({ 'a.scenario.yaml': scenario }),
      );
      assert.deepEqual([outcome[stream], outcome.status], [warning, 0]);
    });
  }

  it('gets one where --set gives it', () => {
    const { stderr } = teapot(['run', 'script', '--set', 'machine.network.radix=2']);
    assert.match(stderr, /^--set.*'machine.network.radix' has no effect/);
  });

  it('says that a mended counterexample no longer fails', () => {
    const folder = folderWith();
    teapot(['new', 'crossed-replacement', 'p.tea'], folder);
    teapot(['verify', 'p.tea', '--save', 'c.scenario.yaml'], folder);
    const replay = (...flags) => teapot(['run', 'c.scenario.yaml', ...flags], folder).stderr;
    assert.doesNotMatch(replay(), /no longer happens/);
    assert.match(replay('--set', 'workload.steps=[]'), /The saved failure no longer happens/);
  });

  it('says how to drop the expectations that a --set has upset', () => {
    const changed = ['run', 'migratory', '--set', 'protocol=dash'];
    assert.match(teapot(changed).stderr, /add --set 'expect=\{\}'/);
    assert.equal(teapot([...changed, '--set', 'expect={}']).status, 0);
  });
});

describe('teapot check', () => {
  it('is silent on good files and library names', () =>
    assert.deepEqual(
      teapot(['check', 'stache', 'stress', 'p.tea'], folderWith({ 'p.tea': stache })),
      { status: 0, stdout: '', stderr: '' },
    ));

  it('reports a mistake once, as file:line:column, and exits 1', () => {
    const { status, stdout } = teapot(
      ['check', 'p.tea', 'a.scenario.yaml'],
      folderWith({ 'p.tea': misspelt, 'a.scenario.yaml': SCENARIO }),
    );
    assert.equal(
      stdout,
      `p.tea:${lineOf(misspelt, 'Cache_Feching')}:14: error unknown-name: Unknown state 'Cache_Feching'. Did you mean 'Cache_Fetching'?\n`,
    );
    assert.equal(status, 1);
  });

  it('exits 2 on a missing file', () => {
    const { status, stderr } = teapot(['check', 'absent.tea']);
    assert.deepEqual(
      [status, stderr],
      [2, "teapot: Cannot read 'absent.tea': there is no such file or folder.\n"],
    );
  });
});

describe('teapot run', () => {
  it('leads with a few figures', () => {
    // One read of an idle remote block takes 231 cycles, and the second read hits.
    const folder = folderWith({
      'a.scenario.yaml':
        'workload: { kind: script, steps: [{ node: 1, read: 0 }, { node: 1, read: 0 }] }',
    });
    const { stdout } = teapot(['run', 'a.scenario.yaml'], folder);
    assert.match(stdout, /^Misses, with upgrades +1 \(50\.0% of references\)$/m);
    assert.match(stdout, /^Commonest cause +cold \(100\.0%\)\nMean read miss +231 cycles$/m);
    assert.doesNotMatch(stdout, /^Node /m);
  });

  it('prints tables with hit rates', () => {
    const { status, stdout } = teapot(['run', 'producer-consumer', '--details']);
    assert.match(stdout, /^overall +[\d,]+ +[\d,]+ +[\d,]+ +\d+\.\d%$/m);
    assert.equal(status, 0);
  });

  it('prints one JSON document, with every --set applied', () => {
    const { stdout, stderr } = teapot([
      'run',
      'stress',
      '--json',
      '--set',
      'machine.nodes=2',
      '--set',
      'workload.references=5',
    ]);
    const { format, nodes } = JSON.parse(stdout);
    assert.deepEqual([format, nodes.map((it) => it.reads + it.writes), stderr], [1, [5, 5], '']);
  });

  const statusOf = (protocol, ...flags) =>
    teapot(
      ['run', 'a.scenario.yaml', ...flags],
      folderWith({ 'p.tea': protocol, 'a.scenario.yaml': SCENARIO }),
    ).status;

  it('exits 1 when the protocol does not compile', () => assert.equal(statusOf(misspelt), 1));
  it('exits 1 when the run fails', () =>
    assert.equal(statusOf(stache.replaceAll('WakeUp;', 'Exit;')), 1));
  it('exits 1 when an expectation is not met', () =>
    assert.equal(statusOf(stache, '--set', 'expect.messages.total=1'), 1));
  it('exits 2 on a bad key', () => assert.equal(statusOf(stache, '--set', 'machine.nods=1'), 2));
  it('exits 2 on a bad flag', () => assert.equal(statusOf(stache, '--fast'), 2));

  it('prints a JSON document even when it cannot read its input', () =>
    assert.equal(
      JSON.parse(teapot(['run', 'absent.scenario.yaml', '--json']).stdout).diagnostics[0].code,
      'unreadable',
    ));

  it('will not write its log over an input, nor leave half of one', () => {
    const folder = folderWith({
      'a.scenario.yaml': 'workload: { kind: trace, file: t }',
      t: '1 r 0\nbad',
    });
    assert.match(teapot(['run', 'a.scenario.yaml', '--log', 't'], folder).stderr, /Will not write/);
    assert.match(
      teapot(['run', 'a.scenario.yaml', '--log', 'log.csv'], folder).stderr,
      /^t:2:1: error/,
    );
    assert.deepEqual(readdirSync(folder).sort(), ['a.scenario.yaml', 't']);
  });
});

describe('teapot predict', () => {
  const predict = (log, ...flags) =>
    teapot(['predict', 'log.csv', '--json', ...flags], folderWith({ 'log.csv': log }));
  const rows = Array.from({ length: 6 }, (_, at) => ['0', 'cache', '0x40', '1', 'AB'[at % 2]]);
  const csv = (table, separator = ',') => table.map((it) => it.join(separator)).join('\n');
  const table = [['node', 'role', 'block', 'sender', 'type'], ...rows];

  it("gives a run's own figures from its log", () => {
    const folder = folderWith();
    const settings = [
      '--set',
      'predictor={ depth: 2, filter: 1, perSender: true }',
      '--set',
      'workload.references=500',
    ];
    const ran = JSON.parse(
      teapot(['run', 'stress', '--json', '--log', 'log.csv', ...settings], folder).stdout,
    );
    const predicted = JSON.parse(
      teapot(
        ['predict', 'log.csv', '--json', '--depth', '2', '--filter', '1', '--per-sender'],
        folder,
      ).stdout,
    );
    assert.deepEqual(predicted, { format: 1, predictor: ran.predictor });
  });

  const forms = {
    'as it is': csv(table),
    'with no header': csv(rows),
    'with a title, semicolons and capitals': `My log\n\n${csv(table, ';').toUpperCase()}`,
    'with quotes and columns in another order': csv(
      table.map((row) => row.toReversed().map((it) => `"${it}"`)),
    ),
    'in UTF-16 with CRLF': Buffer.from(`\ufeff${csv(table).replaceAll('\n', '\r\n')}`, 'utf16le'),
  };
  for (const [form, log] of Object.entries(forms)) {
    it(`reads a log ${form}`, () =>
      assert.deepEqual(JSON.parse(predict(log).stdout).predictor.cache, {
        messages: 6,
        predictions: 3,
        hits: 3,
      }));
  }

  it('names the line of a bad row', () => {
    const { status, stderr } = predict(`${csv(table)}\n0,cach,0x40,1,A`);
    assert.deepEqual(
      [status, stderr],
      [
        2,
        "log.csv:8:1: error unreadable: The role must be cache or directory, not 'cach'. Did you mean 'cache'?\n",
      ],
    );
  });

  it('names a missing column', () =>
    assert.match(predict('node,role,block,type\n0,cache,0,A').stderr, /no column 'sender'/));
  it('refuses a depth of 0', () => assert.equal(predict(csv(table), '--depth', '0').status, 2));
});

describe('teapot list and new', () => {
  it('list the library', () =>
    assert.ok(
      JSON.parse(teapot(['list', '--json']).stdout).protocols.some((it) => it.name === 'fullmap'),
    ));

  it('copy a protocol that then runs, and never overwrite', () => {
    const folder = folderWith({ 'precious.tea': 'mine' });
    assert.equal(teapot(['new', 'stache', 'copy'], folder).status, 0);
    assert.equal(teapot(['run', 'script', '--set', 'protocol=copy.tea'], folder).status, 0);
    assert.equal(teapot(['new', 'stache', 'precious.tea'], folder).status, 2);
    assert.equal(readFileSync(join(folder, 'precious.tea'), 'utf8'), 'mine');
  });
});
