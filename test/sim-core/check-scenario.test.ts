import assert from 'node:assert/strict';
import { basename, join, relative } from 'node:path';
import { compile } from '../../compiler/compile';
import { applyEdits } from '../../compiler/fixes';
import { SourceFile } from '../../compiler/source';
import { allDiagnostics } from '../../compiler/warnings/warnings';
import { checkScenario } from '../../sim-core/check-scenario';
import { importResolver, readSource } from '../../sim-core/host/library';
import { filesBelow } from '../../sim-core/host/node-disk';
import { NodeFiles } from '../../sim-core/host/node-files';
import { prepare } from '../../sim-core/prepare';
import { describeField } from '../../sim-core/results/field-paths';
import { fieldOf } from '../../sim-core/results/fields';
import { assertMarks, unmarked } from '../support/annotated';
import { teapot } from '../support/cli';
import { folderWith, LIBRARY } from '../support/paths';
import { libraryProtocol, simulateWell } from '../support/simulate';

const files = new NodeFiles(LIBRARY);
const RANDOM = 'workload: { kind: random, references: 20 }\n';
const scenarioIn = (folder, text) => new SourceFile(join(folder, 'a.scenario.yaml'), text);

/** The text marks its warnings «like this», and has no errors. */
function warnings(marked, folder = folderWith()) {
  // A copy of a library machine has keys that so plain a workload leaves unused.
  const found = checkScenario(scenarioIn(folder, unmarked(marked)), files).filter(
    (it) => it.code !== 'ignored-setting' || !it.span.file.path.endsWith('.machine.yaml'),
  );
  const said = found.map((it) => `${it.severity} ${it.code}: ${it.message}`).join('\n');
  assertMarks(
    marked,
    found.map((it) => it.span),
    said,
  );
  assert.ok(
    found.every((it) => it.severity === 'warning'),
    said,
  );
  return { found, said };
}

describe("checking a scenario's expectations", () => {
  it('warns of a field that no result has', () => {
    for (const [field, message] of [
      [
        'total.mesages',
        /unknown-field: No result has the field 'total.mesages'. The fields here include reads/,
      ],
      ['messages.totl', /Did you mean 'total'/],
      ['messages.byType.GET_RO_REQEST', /Did you mean 'GET_RO_REQUEST'/],
      ['nodes.reads', /'nodes.reads'/],
      ['time.cycles.max', /'time.cycles.max'/],
      ['latency.readMiss', /not a single value.*'latency.readMiss.count'/],
    ])
      assert.match(warnings(`${RANDOM}expect:\n  «${field}»: 1`).said, message);
  });

  it('warns of a value that the field cannot have', () =>
    assert.match(
      warnings(`${RANDOM}expect: { workload.correct: «yes» }`).said,
      /only be true or false/,
    ));

  it("allows another protocol's messages where the protocol is swept", () =>
    void warnings(`${RANDOM}sweep: { protocol: [lend] }\nexpect: { messages.byType.ASK: 1 }`));

  it('knows every field of real results', () => {
    const paths = (value, path) =>
      typeof value === 'object'
        ? Object.entries(value).flatMap(([key, part]) => paths(part, [...path, key]))
        : [path.join('.')];
    for (const scenario of [
      { workload: { kind: 'random', references: 50 } },
      { machine: { preset: 'typhoon', nodes: 2 }, workload: { kind: 'migratory', rounds: 2 } },
      { machine: { ni: { preset: 'cni4' } }, workload: { kind: 'round-trip' } },
    ]) {
      const result = JSON.parse(
        JSON.stringify({ ...simulateWell(scenario), expectations: undefined }),
      );
      const named = [...paths(result, []), 'total.missRate', 'nodes.length'];
      const unknown = named.filter(
        (it) => 'value' in fieldOf(result, it) && 'problem' in describeField(it),
      );
      assert.deepEqual(unknown, []);
    }
  });
});

describe("checking a sweep's values", () => {
  it('warns of each file that cannot be read', () => {
    const folder = folderWith({ 'a.trace': '0 r 0\n' });
    assert.match(
      warnings(`${RANDOM}sweep: { protocol: [mesi, «nope.tea», «mesj»] }`).said,
      /unreadable/,
    );
    warnings(`${RANDOM}sweep: { machine: [{ ni: {}, busProtocol: «nope.tea» }] }`);
    warnings(`${RANDOM}sweep: { workload: [{ kind: code, file: «nope.ts» }] }`);
    warnings(
      'workload: { kind: trace, file: a.trace }\nsweep: { workload.file: [a.trace, «b.trace»] }',
      folder,
    );
  });

  it('warns of a constant that the protocol lacks, and of a value that does not fit', () => {
    const sweeping = (list) => warnings(`${RANDOM}protocol: limitless\nsweep: { ${list} }`).said;
    assert.match(sweeping('«constants.Pointrs»: [1, 2]'), /Did you mean 'Pointers'/);
    assert.match(sweeping('constants.Pointers: [1, «many»]'), /must be 0..1024/);
  });
});

describe("a library name that passes over the user's file", () => {
  const copy = (shelf, name) => [name, files.readText(join(LIBRARY, shelf, name))];
  const [workloadPath] = filesBelow(join(LIBRARY, 'workloads'), '.workload.ts');
  const workload = /([\w-]+)\.workload\.ts$/.exec(workloadPath)[1];
  const beside = (...copies) => folderWith(Object.fromEntries(copies));
  const STACHE = copy('protocols', 'stache.tea');
  const MESI = 'protocol: mesi\n';

  for (const [where, [marked, own, expected]] of Object.entries({
    protocol: [`${RANDOM}protocol: «stache»`, STACHE, 'protocol: NAME'],
    'a quoted protocol': [`${RANDOM}protocol: «"stache"»`, STACHE, 'protocol: NAME'],
    'the default protocol': [
      `# Mine.\n«${RANDOM.trim()}»`,
      STACHE,
      '# Mine.\nprotocol: NAME\nworkload',
    ],
    'the default protocol, between braces': [
      '«{ workload: { kind: random } }»',
      STACHE,
      '{ protocol: NAME, workload',
    ],
    'a swept protocol': [
      `${RANDOM}${MESI}sweep: { protocol: [msi, «stache»] }`,
      STACHE,
      '[msi, NAME]',
    ],
    'the bus protocol': [
      `${RANDOM}machine: { ni: {}, busProtocol: «moesi» }`,
      copy('protocols', 'moesi.tea'),
      'busProtocol: NAME',
    ],
    'the default bus protocol': [
      '«workload: { kind: round-trip }»',
      copy('protocols', 'moesi.tea'),
      'machine: { busProtocol: NAME }\n',
    ],
    "a preset's protocol": [
      `${RANDOM}machine:\n  preset: «alewife»`,
      copy('protocols', 'limitless.tea'),
      'machine:\n  protocol: NAME\n  preset',
    ],
    'a machine': [
      `${RANDOM}machine: { preset: «typhoon» }`,
      copy('machines', 'typhoon.machine.yaml'),
      'preset: NAME',
    ],
    'an interface in a sweep': [
      `${RANDOM}sweep: { machine.ni: [{ preset: «cni4» }] }`,
      copy('interfaces', 'cni4.interface.yaml'),
      'preset: NAME',
    ],
    'a workload': [
      `workload: { kind: code, file: «${workload}» }`,
      copy('workloads', `${workload}.workload.ts`),
      'file: NAME',
    ],
  }))
    it(`gets a warning and two fixes, as ${where}`, () => {
      const folder = beside(own);
      const [{ code, fixes }] = warnings(marked, folder).found;
      assert.equal(code, 'shadowed-file');
      [own[0], `library:${own[0].split('.')[0]}`].forEach((reference, at) => {
        const fixed = applyEdits(unmarked(marked), fixes[at].edits);
        assert.ok(fixed.includes(expected.replace('NAME', reference)), fixed);
        warnings(fixed, folder);
      });
      warnings(unmarked(marked));
    });

  it("still means the library's, and the first fix runs the user's", () => {
    const mine = { 'stache.tea': libraryProtocol('stache').replace(/\bStache\b/g, 'Mine') };
    const ran = (protocol) =>
      simulateWell({ protocol, workload: { kind: 'random', references: 1 } }, mine).protocol;
    assert.deepEqual(['stache', 'library:stache', 'stache.tea'].map(ran), [
      'Stache',
      'Stache',
      'Mine',
    ]);
  });

  it("keeps a machine's constants when its protocol is named as the library's", () => {
    const text = `${RANDOM}protocol: library:limitless\nmachine: { preset: alewife }`;
    const { experiment } = prepare(scenarioIn(folderWith(), text), files);
    assert.deepEqual(experiment.scenario.settings.constants, { Pointers: 5 });
  });

  it('gets one from a sweep too, though not for the default that its list replaces', () => {
    const scenario = `${RANDOM}sweep: { protocol: [mesi, stache] }`;
    const folder = beside(STACHE, ['a.scenario.yaml', scenario]);
    const { status, stderr } = teapot(['sweep', 'a.scenario.yaml', '--workers', '1'], folder);
    assert.equal(status, 0);
    assert.deepEqual(stderr.match(/\d+:\d+: warning [\w-]+/g), ['2:27: warning shadowed-file']);
  });

  it('gets none for a default that the run does not use', () => {
    warnings('workload: { kind: round-trip }', beside(STACHE));
    warnings(RANDOM, beside(copy('protocols', 'moesi.tea')));
  });

  describe('in an Import', () => {
    const EXTENDING = 'Import "stache"; Protocol Ext Extends Stache Begin End;';
    const diagnose = (path, text) =>
      allDiagnostics(compile(new SourceFile(path, text), { resolveImport: importResolver(files) }));

    it('gets a warning, which each fix removes', () => {
      const path = join(beside(STACHE), 'ext.tea');
      const [{ code, fixes }, ...others] = diagnose(path, EXTENDING);
      assert.deepEqual([code, others], ['shadowed-file', []]);
      const fixed = fixes.map(({ edits }) => applyEdits(EXTENDING, edits));
      assert.deepEqual(
        fixed.slice(0, 2).map((it) => it.split(';')[0]),
        ['Import "stache.tea"', 'Import "library:stache"'],
      );
      assert.deepEqual(
        fixed.flatMap((text) => diagnose(path, text)),
        [],
      );
    });

    it('gets none in the file of that name, nor in the library by any path', () => {
      assert.deepEqual(diagnose(join(beside(STACHE), 'stache.tea'), EXTENDING), []);
      const path = relative('.', join(LIBRARY, 'protocols/stache-migratory.tea'));
      assert.deepEqual(diagnose(path, files.readText(path)), []);
    });

    it('is reported by check and by run, which both succeed', () => {
      const scenario = `protocol: ext.tea\n${RANDOM}sweep: { protocol: [stache] }`;
      const folder = beside(STACHE, ['ext.tea', EXTENDING], ['a.scenario.yaml', scenario]);
      for (const command of ['check', 'run']) {
        const { status, stdout, stderr } = teapot([command, 'a.scenario.yaml'], folder);
        assert.equal(status, 0);
        assert.match(stdout + stderr, /a\.scenario\.yaml:3:21: warning shadowed-file/);
        assert.match(stdout + stderr, /ext\.tea:1:8: warning shadowed-file/);
      }
    });
  });
});

describe("the library's scenarios", () => {
  it('have no warning but the one that clear-on-read is there to show', () => {
    const codes = [...filesBelow(LIBRARY, '.scenario.yaml')].flatMap((path) =>
      checkScenario(readSource(files, path), files).map((it) => `${basename(path)} ${it.code}`),
    );
    assert.deepEqual(codes, ['clear-on-read.scenario.yaml loses-data']);
  });
});
