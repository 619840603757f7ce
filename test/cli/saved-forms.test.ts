import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSource } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { parseLitmus } from '../../sim-core/litmus/parse';
import { experimentOf } from '../../sim-core/prepare';
import { run } from '../../sim-core/run';
import { Plan } from '../../sim-core/sweep/plan';
import { teapot } from '../support/cli';
import { libraryDesign } from '../support/designs';
import { csvLog, GEM5_ROUND, gem5Log } from '../support/logs';
import { folderWith, LIBRARY } from '../support/paths';
import { libraryProtocol, preparation } from '../support/simulate';

const FILES = {
  'p.tea': `-- café\n${libraryProtocol('msi')}`,
  'a.scenario.yaml':
    '# café\nprotocol: p.tea\ntiming: atomic\nmachine:\n  nodes: 2\n  blockBytes: 64\nworkload:\n  kind: trace\n  file: t.trace\n',
  't.trace': '# café\n0 r 0x1a0\n1 w 0x1a8\n0 r 0x1b0\n0 r 0x180\n',
};

/** One block: node 0 misses, loses it to node 1's write, misses again, and then hits. */
const BY_HAND = { reads: 3, writes: 1, readMisses: 2, writeMisses: 1 };

const LOG =
  'node,role,block,sender,type\n' + '0,directory,0x1a0,1,GET\n0,directory,0x1a0,1,PUT\n'.repeat(3);

/** Of six messages that alternate, the first three teach Cosmos the two pairs. */
const LOG_BY_HAND = { messages: 6, hits: 3 };

const FORMS = {
  'as they are': (it) => it,
  'with a byte-order mark': (it) => `\ufeff${it}`,
  'in UTF-16': (it) => Buffer.from(`\ufeff${it}`, 'utf16le'),
  'in big-endian UTF-16': (it) => Buffer.from(`\ufeff${it}`, 'utf16le').swap16(),
  'in UTF-16 with no mark': (it) => Buffer.from(it, 'utf16le'),
  'in Latin-1': (it) => Buffer.from(it, 'latin1'),
  'with CRLF': (it) => it.replaceAll('\n', '\r\n'),
  'with CR': (it) => it.replaceAll('\n', '\r'),
  'with tabs': (it) => it.replace(/ {2}|(?<=\b[01rw]) /g, '\t'),
  'with blank lines': (it) => `\n${it.replaceAll('\n', '\n \n')}`,
  'with no final newline': (it) => it.trimEnd(),
  'in other letter case': (it) =>
    it.replace(
      /\b(Begin|End|Message|timing|atomic|blockBytes|kind|trace(?=\n {2})|[rw](?= 0x)|0x1\w+|role|directory)\b/g,
      (word) => word.toUpperCase(),
    ),
  'without 0x': (it) => it.replaceAll('0x1', '1'),
};

describe('Protocols, scenarios, traces and logs give the same result', () => {
  for (const [name, save] of Object.entries(FORMS))
    it(name, () => {
      const folder = join(folderWith(), 'mes données');
      mkdirSync(folder);
      for (const [file, text] of Object.entries({ ...FILES, 'log.csv': LOG }))
        writeFileSync(join(folder, file), save(text));
      const files = new NodeFiles(LIBRARY);
      const { reads, writes, readMisses, writeMisses } = run(
        experimentOf(readSource(files, join(folder, 'a.scenario.yaml')), files),
      ).total;
      assert.deepEqual({ reads, writes, readMisses, writeMisses }, BY_HAND);
      const { stdout, stderr } = teapot(['predict', join(folder, 'log.csv'), '--json']);
      assert.equal(stderr, '');
      const { messages, hits } = JSON.parse(stdout).predictor.overall;
      assert.deepEqual({ messages, hits }, LOG_BY_HAND);
    });
});

const PREDICTOR = readFileSync(join(LIBRARY, 'predictors/two-level.predictor.ts'), 'utf8');

const OTHER_FILES = {
  't.litmus':
    'X86 T\n"café"\n{ x=5; }\n  P0 | P1 ;\n  mov [x],1 | mov eax,[x] ;\nexists (1:eax=5)\n',
  'd.tea': `-- café\n${libraryDesign('simple-ring')}`,
  'steps.scenario.yaml':
    '# café\ntiming: atomic\nmachine:\n  nodes: 1\n  ni:\n    design: d.tea\nworkload:\n  kind: interleaving\n  traffic: send\n  steps:\n    - { actor: The application }\n    - { actor: The driver } # reads\n',
  'study.scenario.yaml':
    'workload:\n  kind: random\nsweep:\n  machine.nodes: [2, 4, 8]\npublished:\n  source: café\n  claim: None.\n  values:\n    total.reads: [4, 5, 6]\n',
};

describe('Litmus tests, designs, counterexamples, studies, gem5 logs and predictors mean the same', () => {
  for (const [name, save] of Object.entries(FORMS))
    it(name, () => {
      const folder = folderWith(
        Object.fromEntries(Object.entries(OTHER_FILES).map(([file, text]) => [file, save(text)])),
      );
      const files = new NodeFiles(LIBRARY);
      const read = (file) => readSource(files, join(folder, file));
      const { threads, initial, condition } = parseLitmus(read('t.litmus'));
      assert.deepEqual(
        [threads.flat().map(({ kind }) => kind), initial[0].value, condition],
        [['store', 'load'], 5, 'exists (1:eax=5)'],
      );
      assert.equal(run(experimentOf(read('steps.scenario.yaml'), files)).interleaving.steps, 2);
      assert.equal(new Plan(read('study.scenario.yaml'), files).required().size, 3);
      // Each of two controllers gets one message four times, and knows it from the third.
      const log = gem5Log(save(`café\n${GEM5_ROUND.repeat(4)}`), save(`// café\n${PREDICTOR}`));
      assert.deepEqual([log.isRecognised, log.overall.messages, log.overall.hits], [true, 8, 4]);
    });

  it('with a gem5 log in lower case', () => {
    const { stalledRetries, overall } = gem5Log(GEM5_ROUND.repeat(4).toLowerCase());
    assert.deepEqual([stalledRetries, overall.messages, overall.hits], [4, 8, 4]);
  });
});

describe('A refusal names the place of', () => {
  const at = (line, message) => (error) => error.place.line === line && message.test(error.message);

  it('a line of a gem5 log that is too long', () => {
    const withLine = (length) => gem5Log(`${GEM5_ROUND}${'x'.repeat(length)}\n${GEM5_ROUND}`);
    assert.equal(withLine(65_536).overall.messages, 4);
    assert.throws(() => withLine(65_537), at(6, /at most 65,536 characters/));
  });

  it('the node or the message type that is one too many for a log', () => {
    const fill = (rowAt) => () => {
      const log = csvLog({ kind: 'last' });
      for (let row = 0; row <= 65_536; row++) log.addRow(rowAt(String(row)), row + 1);
    };
    assert.throws(
      fill((node) => [node, 'cache', '0', '0', 'A']),
      at(65_537, /at most 65,536 nodes/),
    );
    assert.throws(
      fill((type) => ['0', 'cache', '0', '0', type]),
      at(32_769, /at most 32,768 message types/),
    );
  });

  it('a predictor that throws a string as it loads', () =>
    assert.throws(() => gem5Log(GEM5_ROUND, "throw 'no';"), at(1, /The predictor failed: no/)));
});

describe('Nothing is silently misread:', () => {
  const predict = (log) => teapot(['predict', 'log.csv', '--json'], folderWith({ 'log.csv': log }));
  const warningsOf = (t) =>
    preparation('workload: { kind: trace, file: t }', { t }).scenarioDiagnostics.map(
      (it) => it.message,
    );

  it("a log's labels keep their letters", () => {
    const log = ['дать', 'взять', 'voilà', 'voila\u0300', '\x1b[31mvoilà\x1b[0m', 'voilà\0']
      .map((it) => `0,cache,0,1,${it}\n`)
      .join('');
    for (const saved of [log, FORMS['in UTF-16'](log)])
      assert.deepEqual(Object.keys(JSON.parse(predict(saved).stdout).predictor.byType).sort(), [
        'voilà',
        'взять',
        'дать',
      ]);
  });

  it('a block that a spreadsheet has rounded is refused', () =>
    assert.match(predict('0,cache,1.4E+14,1,A').stderr, /^log\.csv:1:.*1\.4E\+14/));

  it('a cell that stands for a missing value gets a warning, with its line and count', () => {
    const rows = ['0,cache,NA,1,A', '0,cache,na,1,A', '0,cache,0,NaN,A', '#REF!,cache,0,1,n/a'];
    const { status, stdout, stderr } = predict(`${LOG}${rows.join('\n')}`);
    const { predictor, diagnostics } = JSON.parse(stdout);
    assert.deepEqual([status, predictor.overall.messages], [0, 10]);
    assert.deepEqual(
      diagnostics.map(({ line, rows }) => [line, rows]),
      [
        [8, 2],
        [10, 1],
        [11, 1],
        [11, 1],
      ],
    );
    assert.match(stderr, /^log\.csv:8:1: warning missing-value: The block is 'NA' in 2 rows/);
  });

  it('a trace that is empty, or could be in two formats, gets a warning', () => {
    assert.deepEqual(warningsOf(''), ['This trace is empty.']);
    assert.match(warningsOf('2 100\n0 40\n')[0], /format: dinero, or format: nus/);
    assert.deepEqual(warningsOf('0 r 40\n'), []);
  });

  it('a no-break space in a scenario is a space', () =>
    assert.equal(
      preparation('workload:\n\u00a0\u00a0kind:\u00a0random').experiment.scenario.settings.workload
        .kind,
      'random',
    ));
});
