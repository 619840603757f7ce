import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { keyHelp } from '../../server/language/scenarios/help';
import { keysAt } from '../../server/language/scenarios/keys';
import { assertMarks } from '../support/annotated';
import { LanguageClient } from '../support/language-client';
import { ROOT } from '../support/paths';

const NAME = 'a.scenario.yaml';

describe('editing a scenario', () => {
  let client;
  const offered = async (marked) => (await client.completions(marked, NAME)).map((it) => it.label);
  const hover = async (marked) => (await client.at('hover', marked, {}, NAME)).contents.value;

  before(async () => {
    client = await new LanguageClient().start();
    writeFileSync(join(client.folder, 'app.trace'), '0 r 0\n');
    writeFileSync(join(client.folder, 'own.tea'), 'Module M Begin Const Limit := 1; End;');
  });
  after(() => client.stop());

  it('completes the keys that a section lacks, in block or flow style', async () => {
    assert.deepEqual(await offered('machine:\n  memory:\n    ‸\nseed: 1'), [
      'bytes',
      'latencyCycles',
    ]);
    assert.deepEqual(await offered('machine: { synchronisation: { lockCycles: 1, b‸ } }'), [
      'barrierCycles',
    ]);
    assert.deepEqual(await offered('workload:\n  ‸'), ['kind']);
    assert.ok((await offered('workload:\n  kind: migratory\n  ‸')).includes('rounds'));
    assert.ok(
      (
        await offered(
          'workload:\n  kind: script\n  steps:\n    - repeat: 2\n      steps:\n        - ‸',
        )
      ).includes('read'),
    );
    assert.ok((await offered('sweep:\n  pre‸')).includes('predictor.depth'));
    assert.deepEqual(await offered('protocol: own.tea\nconstants:\n  ‸'), ['Limit']);
    const items = await client.completions('tim‸\nseed: 1', NAME);
    assert.equal(
      client.edited([items.find((it) => it.label === 'timing').textEdit], NAME),
      'timing: \nseed: 1',
    );
  });

  it('completes choices, presets and files', async () => {
    assert.deepEqual(await offered('timing: ‸'), ['timed', 'atomic']);
    assert.deepEqual(await offered('sweep: { timing: [timed, ‸] }'), ['timed', 'atomic']);
    assert.ok((await offered('workload: { kind: ‸')).includes('producer-consumer'));
    assert.ok((await offered('machine:\n  ni: { preset: c‸ }')).includes('cni32qm'));
    assert.deepEqual(await offered('workload: { kind: trace, file: ‸ }'), ['app.trace']);
    assert.equal((await offered('protocol: ‸'))[0], 'own.tea');
  });

  it('leaves Enter alone after a whole value, even one with which another begins', async () => {
    for (const marked of [
      'timing: atomic‸',
      'protocol: stache‸',
      'protocol: own.tea‸',
      'machine:\n  preset: typhoon-1‸',
      'predictor:\n  perSender: true‸',
      'seed: 1 # timing‸',
    ])
      assert.deepEqual(await client.listAfterTyping(marked, NAME), [], marked);
    assert.ok((await client.listAfterTyping('protocol: stache-‸', NAME)).length > 1);
  });

  it('hovers with units, ranges and defaults, and with what a preset sets', async () => {
    assert.match(
      await hover('machine: { network: { laten‸cyCycles: 1 } }'),
      /processor cycles.*0 to 1,000,000,000.*\*\*Default\*\* `40`/,
    );
    assert.match(await hover('machine: { cache: { by‸tes: 1 } }'), /\*\*Default\*\* `1MiB`/);
    assert.match(await hover('machine: { ni: { preset: cn‸i4 } }'), /```yaml\n[^]*cdr/);
  });

  it('describes every key', () => {
    const undescribed = (path, data) =>
      keysAt(path, data).flatMap((key) => [
        ...(keyHelp([...path, key], data)[0] ? [] : [[...path, key].join('.')]),
        ...undescribed([...path, key], data),
      ]);
    assert.deepEqual(undescribed([], { workload: { kind: 'trace' } }), []);
  });

  it('links to protocols and traces that exist', async () => {
    const marked =
      'protocol: «mesi»\nmachine: { busProtocol: lost.tea }\nworkload: { kind: trace, file: «app.trace» }';
    const links = await client.at('documentLink', marked, {}, NAME);
    assertMarks(
      marked,
      client.spans(
        links.map((it) => it.range),
        NAME,
      ),
    );
    assert.deepEqual(
      links.map((it) => it.target.split('/').at(-1)),
      ['mesi.tea', 'app.trace'],
    );
  });

  it('answers wherever the typing has stopped', async () => {
    const text = readFileSync(join(ROOT, 'library/scenarios/script.scenario.yaml'), 'utf8');
    for (let cut = 0; cut < text.length; cut += 7)
      for (const feature of ['completion', 'hover', 'documentLink'])
        await assert.doesNotReject(client.at(feature, `${text.slice(0, cut)}‸`, {}, NAME));
  });

  it('ships a JSON Schema', () => {
    const { properties } = JSON.parse(
      readFileSync(join(ROOT, 'dist/scenario.schema.json'), 'utf8'),
    );
    assert.equal(properties.machine.properties.nodes.maximum, 1024);
  });
});
