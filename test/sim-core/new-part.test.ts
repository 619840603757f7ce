import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { folderWith, LIBRARY, ROOT } from '../support/paths';

const DOORS = {
  'compiler/source': 'SourceFile',
  'sim-core/host/node-files': 'NodeFiles',
  'sim-core/prepare': 'experimentOf',
  'sim-core/check-scenario': 'checkScenario',
  'sim-core/scenario/json-schema': 'scenarioJsonSchema',
  'sim-core/run': 'run',
  'sim-core/results/field-paths': 'describeField',
  'sim-core/reports/run-report': 'runReport',
  'sim-core/debug/debugger': 'Debugger',
  'sim-core/debug/views/views': 'relevantViews, viewItems',
};

/** The simulator as it would be with one more file, and that file's part in the list. */
async function simulatorWith(file, name) {
  const outfile = join(folderWith(), 'simulator.cjs');
  const addToList = ({ path }) => ({
    loader: 'ts',
    contents:
      `import { ${name} } from ${JSON.stringify(file)};\n` +
      readFileSync(path, 'utf8').replace('  warmingPart,\n]', `  ${name},\n$&`),
  });
  const contents = Object.entries(DOORS)
    .map(([path, names]) => `export { ${names} } from './${path}';`)
    .join('\n');
  await build({
    stdin: { contents, resolveDir: ROOT },
    outfile,
    bundle: true,
    platform: 'node',
    plugins: [
      { name, setup: ({ onLoad }) => onLoad({ filter: /assembly.parts\.ts$/ }, addToList) },
    ],
  });
  return createRequire(import.meta.url)(outfile);
}

// Node 3 reads from node 0, and node 1 does too: a request and a reply of 3 hops, and of 1.
const SCENARIO = `protocol: fullmap
machine:
  nodes: 8
  distances: { farHops: 3 }
workload:
  kind: script
  steps: [{ node: 3, read: 0 }, { node: 1, read: 0 }]
expect: { distances.far: 2 }
`;

describe('a new part, in one file and one line of the list', () => {
  let teapot, files;
  const source = (text = SCENARIO) => new teapot.SourceFile('/nowhere/a.scenario.yaml', text);
  const problems = (text) => teapot.checkScenario(source(text), files).map((it) => it.message);
  const result = () => teapot.run(teapot.experimentOf(source(), files));

  before(async () => {
    const file = join(import.meta.dirname, 'fixtures/distance-counter.ts');
    teapot = await simulatorWith(file, 'distanceCounterPart');
    files = new teapot.NodeFiles(LIBRARY);
  });

  it('has its key in the schema, which the editor completes and checks', () => {
    const { distances } = teapot.scenarioJsonSchema().properties.machine.properties;
    assert.match(distances.properties.farHops.description, /this far or further/);
    assert.deepEqual(problems(SCENARIO), []);
    assert.match(problems(SCENARIO.replace('farHops', 'farHop'))[0], /Did you mean 'farHops'/);
  });

  it('has a field in the result, which `expect` can name and the editor can explain', () => {
    const { distances, expectations } = result();
    assert.deepEqual(distances, { messages: [0, 2, 0, 2, 0], far: 2 });
    assert.ok(expectations[0].met);
    assert.equal(teapot.describeField('distances.far').meaning, 'Messages that went far.');
  });

  it('has its line and its table in the report', () => {
    const report = teapot.runReport(result(), { details: true }).join('\n');
    assert.match(report, /^Far messages +2$/m);
    assert.match(report, /^Hops +Messages\n0 +0\n1 +2\n/m);
  });

  it("shows in the debugger's Parts view, forwards and backwards", () => {
    const run = new teapot.Debugger(teapot.experimentOf(source(), files), () => {});
    const start = run.machine.state.save();
    const far = () =>
      teapot.viewItems(run, 'parts', ['Node 3'], {}).find((it) => it.label === 'Far messages')
        .value;
    assert.ok(teapot.relevantViews(run).includes('parts'));
    run.machine.advance(Infinity);
    assert.equal(far(), '1');
    run.machine.state.restore(start);
    assert.equal(far(), '0');
  });

  it('earns a warning on a machine that does not read its key', () => {
    assert.deepEqual(problems(SCENARIO.replace('fullmap', 'mesi')), [
      "Changing 'machine.distances.farHops' has no effect, because the protocol MESI runs on one bus.",
    ]);
  });
});
