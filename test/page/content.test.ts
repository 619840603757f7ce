import { parseHTML } from 'linkedom';
import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { generateStateTable } from '../../compiler/backends/state-table';
import { linearAxis } from '../../server/page/charts/lines';
import { fieldInWords, settingInWords } from '../../server/page/words';
import { record } from '../../sim-core/recording/recording';
import { accesses, edit, experimentOf, libraryProtocol, lineOf } from '../support/simulate';
import { diagramOf, installation, protocolPath, recording, runPage, sweepPage } from './pages';

const stache = libraryProtocol('stache');
const withOwn = (text) => recording('script', ['protocol=p.tea'], { 'p.tea': text });

const EXTENSION = 'Import "stache"; Protocol Mine Extends Stache Begin End;';

const parsed = ({ html }) => parseHTML(html).document;
const textOf = (element) => element.textContent.replace(/\s+/g, ' ').trim();
const texts = (root, selector) => [...root.querySelectorAll(selector)].map(textOf);
const rowsOf = (table) => [...table.querySelectorAll('tr')].map((row) => texts(row, 'th, td'));
const section = (page, title) =>
  [...parsed(page).querySelectorAll('h2')].find((it) => textOf(it) === title).parentElement;

function targetOf({ sources }, href) {
  const [, listing, line] = href.split('-');
  return [sources[listing], Number(line)];
}

describe("a run's page", () => {
  it('links each inherited arrow to the file that has its handler, and names that file', async () => {
    const page = await runPage(withOwn(EXTENSION));
    const arrows = JSON.parse(parsed(page).querySelector('.sequence script').textContent);
    const { href, place } = arrows.find((it) => it.type === 'GET_RW_REQUEST');
    const line = lineOf(stache, 'Stache.Home_Idle', 'Message GET_RW_REQUEST');
    assert.deepEqual(
      [targetOf(page, href), place],
      [[protocolPath('stache'), line], `stache.tea:${line}`],
    );
    for (const arrow of arrows) {
      const [, listing, at] = arrow.href.split('-');
      assert.match(page.texts[listing].split('\n')[at - 1], /^\s*Message /);
    }
  });

  it('lists every file, and sums the counts of states that share a handler', async () => {
    const workload = accesses('1 r 0x40, 2 r 0x40, 3 r 0x40', { barriers: true });
    const page = await runPage(
      record(experimentOf({ protocol: 'p.tea', workload }, { 'p.tea': EXTENSION }), 't'),
    );
    assert.deepEqual(texts(parsed(page), '.listings summary').slice(0, 2), ['p.tea', 'stache.tea']);
    const line = lineOf(stache, 'Stache.Cache_Invalid', 'Message RD_FAULT');
    assert.deepEqual(texts(parsed(page), `#source-1-${line} b`), ['3×']);

    const run = recording('script');
    const [first, second] = Object.values(run.protocols[0].handlers);
    Object.assign(first, { fired: 2 });
    Object.assign(second, { fired: 5, location: first.location });
    assert.deepEqual(texts(parsed(await runPage(run)), `#source-0-${first.location.line} b`), [
      '7×',
    ]);
  });

  it('labels its charts with words and units', async () => {
    const page = await runPage(recording('stache-over-ni'));
    assert.deepEqual(texts(section(page, 'Miss latency'), '.label').slice(0, 2), [
      'Read miss',
      'Upgrade',
    ]);
    assert.match(texts(section(page, 'Miss latency'), '.value')[0], /^[\d,.]+ cycles$/);
    assert.match(
      textOf(section(page, 'Queue occupancy')),
      /the peak in an interval of [\d,]+ cycles/,
    );
    const labels = texts(parsed(page), '.label, .legend span, .x-label, .y-label');
    assert.deepEqual(
      labels.filter((it) => /[a-z][A-Z]/.test(it)),
      [],
    );
  });

  it('links a failure, its history and each unmet expectation', async () => {
    const text = edit(stache, 'Stache.Home_Shared', 'GrantReadOnly', 'Error("No"); GrantReadOnly');
    const failure = section(await runPage(withOwn(text)), 'Failure');
    assert.deepEqual(texts(failure, 'strong'), [
      'Failed: error',
      'Unmet expectation',
      'Unmet expectation',
    ]);
    assert.deepEqual(texts(failure, 'a').slice(0, 2), [
      `p.tea:${lineOf(text, 'Error("No")')}`,
      `p.tea:${lineOf(text, 'Stache.Cache_Invalid', 'Message WR_FAULT')}`,
    ]);
  });

  it("says how each run's trace was read", async () => {
    const runs = ['0 r 40\n', '# A comment\n0 r 40\n'].map((text, at) =>
      record(
        experimentOf(
          { workload: { kind: 'trace', file: `${at}.trace` } },
          { [`${at}.trace`]: text },
        ),
        't',
      ),
    );
    assert.match(textOf(section(await runPage(runs[0]), 'Trace')), /1 line, recognised as /);
    assert.match(
      textOf(section(await runPage(...runs), 'Trace')),
      /1\.trace .*Left out: 1 comment\./,
    );
  });

  it('tells an expected failure from a fault', async () => {
    const page = await runPage(recording('flooding-deadlock'));
    assert.deepEqual(texts(section(page, 'Expected failure'), 'strong'), [
      'Stopped as expected: deadlock',
    ]);
  });
});

describe('a comparison', () => {
  it('leads with the setting that differs, and draws both runs on one scale', async () => {
    const runs = [recording('round-trip', ['machine.ni.preset=ni2w']), recording('round-trip')];
    const page = await runPage(...runs);
    assert.deepEqual(texts(parsed(page), 'h1, h2').slice(0, 2), [
      'ni2w against cni32qm',
      'What differs',
    ]);
    const differs = section(page, 'What differs');
    assert.deepEqual(rowsOf(differs.querySelector('table')), [
      ['Setting', 'ni2w', 'cni32qm'],
      ['machine.ni.preset', 'ni2w', 'cni32qm'],
    ]);
    assert.match(texts(differs, 'summary')[0], /more settings, from presets and defaults$/);
    const bars = section(page, 'Message latency').querySelectorAll('.bar-row:first-child rect');
    const [slow, fast] = runs.map(({ result }) => result.messaging.latencyNs.mean);
    assert.deepEqual(
      [...bars].map((it) => Math.round(parseFloat(it.getAttribute('width')))),
      [100, Math.round((100 * fast) / slow)],
    );
  });

  for (const [first, second, title] of [
    [['machine.nodes=4'], ['machine.nodes=8'], 'nodes 4 against nodes 8'],
    [
      [],
      ['machine.network.latencyCycles=7'],
      'network latency 40 cycles against network latency 7 cycles',
    ],
    [['protocol=dash'], ['protocol=sci', 'seed=2'], 'dash, seed 1 against sci, seed 2'],
    [[], ['predictor.perSender=true'], 'predictor per sender off against predictor per sender on'],
    [[], ['chart.messages=5'], 'first run against second run'],
  ])
    it(`is named '${title}'`, async () => {
      const page = await runPage(recording('script', first), recording('script', second));
      assert.deepEqual(texts(parsed(page), 'h1'), [title]);
    });

  it('names a preset beside a design', async () => {
    const stream = ['workload={ kind: stream, messages: 4 }', 'expect={}'];
    const page = await runPage(
      recording('round-trip', [...stream, 'machine.ni.preset=ni2w']),
      recording('round-trip', [...stream, 'machine.ni.design=simple-ring']),
    );
    assert.deepEqual(texts(parsed(page), 'h1'), ['ni2w against simple-ring']);
  });

  it('names both scenarios, when they differ', async () => {
    const page = await runPage(recording('script'), {
      ...recording('script', ['seed=2']),
      title: 'other',
    });
    assert.deepEqual(texts(parsed(page), 'header .note'), ['script and other']);
  });

  it("says that the protocol's text is the same, when it is", async () => {
    const page = await runPage(recording('script'), recording('script', ['seed=2']));
    assert.match(textOf(section(page, 'What differs')), /The protocol's text is the same\./);
  });

  it("shows an edit to an imported file, and links each line to its own run's text", async () => {
    const edited = edit(stache, 'Stache.Home_Shared', 'GrantReadOnly', 'Spend(9); GrantReadOnly');
    const own = 'Import "base.tea"; Protocol Mine Extends Stache Begin End;';
    const page = await runPage(
      ...[stache, edited].map((base) =>
        recording('script', ['protocol=p.tea'], { 'p.tea': own, 'base.tea': base }),
      ),
    );
    assert.deepEqual(texts(parsed(page), 'h1'), [
      `base.tea against base.tea edited at line ${lineOf(edited, 'Spend(9)')}`,
    ]);
    const changed = [...parsed(page).querySelectorAll('.changed')];
    assert.deepEqual(
      changed.map((it) => [
        texts(it, 'code')[0],
        page.texts[it.querySelector('a').href.split('-')[1]],
      ]),
      [
        ['− Message GET_RO_REQUEST : GrantReadOnly(src);', stache],
        ['+ Message GET_RO_REQUEST : Spend(9); GrantReadOnly(src);', edited],
      ],
    );
  });

  it("sees an edit to the workload's code", async () => {
    const runs = [1, 2].map((cycles) => {
      const code = `export default () => ({ *run(cpu) { yield* cpu.compute(${cycles}); } });`;
      return record(
        experimentOf({ workload: { kind: 'code', file: 'w.js' } }, { 'w.js': code }),
        't',
      );
    });
    assert.deepEqual(texts(parsed(await runPage(...runs)), 'h1'), [
      'w.js against w.js edited at line 1',
    ]);
  });
});

describe("a sweep's page", () => {
  const SWEEP = `workload: { kind: script, steps: [{ node: 1, read: 0 }] }
sweep: { machine.network.latencyCycles: [10, 1000] }
expect: { time.cycles: { max: 1000 } }`;

  it('names a line that another hides', () => {
    const page = sweepPage(`workload: { kind: script, steps: [{ node: 1, read: 0 }] }
sweep: { protocol: [stache, stache-cas], machine.network.latencyCycles: [10, 1000] }`);
    assert.ok(
      texts(section(page, 'Cycles'), '.note').includes(
        'The lines of stache and stache-cas coincide.',
      ),
    );
  });

  it('gives its charts units', () => {
    const chart = section(sweepPage(SWEEP), 'Read miss, cycles');
    assert.deepEqual(texts(chart, '.x-label'), ['Network latency, cycles']);
  });

  it('links a failed point to its cause', () => {
    const page = sweepPage(SWEEP);
    for (const title of ['Problems', 'Points'])
      assert.deepEqual(
        [...section(page, title).querySelectorAll('a')].map((it) => targetOf(page, it.href)),
        [['/nowhere/s.scenario.yaml', 3]],
      );
  });
});

describe("a protocol's diagram", () => {
  it('has a table for each controller, with only the events that it names', async () => {
    const tables = section(await diagramOf('stache'), 'States by events');
    assert.deepEqual(texts(tables, 'h3'), ['Cache', 'Home']);
    const [cache, home] = [...tables.querySelectorAll('thead')].map((it) => texts(it, 'th'));
    assert.deepEqual(
      [cache, home].map((it) => it.includes('GET_RO_REQUEST')),
      [false, true],
    );
  });

  it("names an inherited state's file in its tooltip", async () => {
    const page = await diagramOf('mine', EXTENSION);
    assert.deepEqual(
      page.sources.map((it) => basename(it)),
      ['mine.tea', 'stache.tea'],
    );
    assert.deepEqual(texts(parsed(page), '.viewport [data-name=Cache_Invalid] a title'), [
      `stache.tea:${lineOf(stache, 'State Stache.Cache_Invalid')}`,
    ]);
  });
});

describe('the exported table of states by events', () => {
  it("names an inherited handler's file, and tells an error from staying", () => {
    const own = `${EXTENSION}
      State Mine.Cache_Invalid {} Begin
        Message EVICT (id : ID; Var info : INFO; home : NODE) Begin Error("No"); End;
      End;`;
    const { program } = experimentOf(
      { protocol: 'a&b.tea', workload: accesses('1 r 0') },
      { 'a&b.tea': own },
    ).executable;
    const cells = parsed({ html: generateStateTable(program) }).querySelectorAll(
      'tbody tr:first-child td',
    );
    assert.deepEqual(
      [cells[0].title, cells[3].title, textOf(cells[3])],
      [
        `stache.tea:${lineOf(stache, 'Stache.Cache_Invalid', 'Message RD_FAULT')}`,
        'a&b.tea:3',
        'error',
      ],
    );
  });
});

describe('a notice', () => {
  it('keeps its message as text, and links to its place', () => {
    const location = { file: '/nowhere/p.tea', line: 7, column: 1 };
    const page = installation.renderNotice({ title: 'T', message: '<img src=x>', location });
    assert.deepEqual(texts(parsed(page), '.message, a'), ['<img src=x>', 'p.tea:7']);
    assert.deepEqual(targetOf(page, parsed(page).querySelector('a').href), [location.file, 7]);
  });
});

describe("a chart's words and numbers", () => {
  it('are those that a reader would use', () => {
    const fields = {
      'latency.writeMiss.max': 'Maximum write miss latency, cycles',
      'messaging.latencyNs.mean': 'Mean message latency, ns',
      'messages.byType.GET_RO_REQUEST': 'GET_RO_REQUEST messages',
      'total.readMisses': 'Read misses',
      'traffic.bytes': 'Traffic, bytes',
    };
    assert.deepEqual(Object.keys(fields).map(fieldInWords), Object.values(fields));
    assert.deepEqual(
      ['machine.clockMHz', 'machine.ni.preset', 'workload.kind'].map(settingInWords),
      ['clock, MHz', 'interface preset', 'workload kind'],
    );
  });

  it('have round ticks that reach the greatest value', () => {
    const ticks = (...range) =>
      linearAxis('', ...range)
        .ticks.map((it) => it.text)
        .join(' ');
    assert.deepEqual(
      [ticks(2380), ticks(0.3), ticks(2, 1), ticks(41_000), ticks(0)],
      ['0 500 1,000 1,500 2,000 2,500', '0 0.1 0.2 0.3', '0 1 2', '0 10K 20K 30K 40K 50K', '0 0.2'],
    );
  });
});
