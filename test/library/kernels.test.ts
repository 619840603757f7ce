import assert from 'node:assert/strict';
import { Consistency } from '../../compiler/ir/program';
import { libraryItems } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { hasPassed } from '../../sim-core/results/result';
import { LIBRARY } from '../support/paths';
import { libraryProtocol, sent, simulate, simulateWell } from '../support/simulate';
import { compiled } from '../support/verify';

const SIZES = {
  appbt: 5,
  barnes: 24,
  dsmc: 150,
  em3d: 160,
  moldyn: 30,
  spsolve: 200,
  unstructured: 90,
};
const small = (kind, more) => ({ kind, size: SIZES[kind], iterations: 3, ...more });
const PROTOCOLS = libraryItems(new NodeFiles(LIBRARY), 'protocol').map((it) => it.name);

describe('the kernels', () => {
  for (const protocol of PROTOCOLS) {
    // Under a Phased protocol locks order nothing, so it suits only those that have none.
    const isPhased = compiled(libraryProtocol(protocol)).program.consistency === Consistency.Phased;
    const kinds = isPhased ? ['appbt', 'dsmc', 'em3d', 'spsolve'] : Object.keys(SIZES);
    it(`are right under ${protocol}${isPhased ? ', where they have no locks' : ''}`, () => {
      const blockBytes = protocol === 'version-control' ? 4 : 32;
      const machine = {
        nodes: 4,
        blockBytes,
        cache: { bytes: 16 * blockBytes, ways: 2 },
        directory: { entries: 8 },
      };
      for (const kind of kinds) {
        const { workload } = simulateWell({ protocol, machine, workload: small(kind) });
        assert.deepEqual([kind, workload.correct, workload.mismatch], [kind, true, undefined]);
      }
    });
  }

  for (const kind of Object.keys(SIZES)) {
    it(`${kind} is right on any number of nodes, in each form, and through an interface`, () => {
      const forms =
        kind === 'barnes'
          ? [{}, { selfInvalidate: true }]
          : [{}, { form: 'messages' }, { form: 'messages', packed: true }];
      for (const form of forms) {
        for (const machine of [{ nodes: 1 }, { nodes: 3, ni: { preset: 'ni2w' } }, { nodes: 32 }])
          assert.equal(
            simulateWell({ machine, workload: small(kind, form) }).workload.correct,
            true,
            JSON.stringify([form, machine]),
          );
      }
      assert.equal(
        simulateWell({ timing: 'atomic', workload: small(kind) }).workload.correct,
        true,
      );
    });

    it(`${kind} catches a protocol that drops data`, () => {
      const faulty = libraryProtocol('stache').replaceAll('RecvData(', 'AccessChange(');
      assert.equal(
        simulate({ protocol: 'p.tea', workload: small(kind) }, { 'p.tea': faulty }).failure.kind,
        'stale-data',
      );
    });
  }

  it('give a wrong answer where every read is allowed, but locks order nothing', () => {
    const result = simulateWell({
      protocol: 'lcm',
      machine: { nodes: 4 },
      workload: small('moldyn'),
    });
    assert.deepEqual([result.workload.correct, hasPassed(result)], [false, false]);
    assert.match(
      result.workload.mismatch,
      /^coordinates\[\d+\] is -?\d+, and -?\d+ in the sequential run/,
    );
  });

  it("name moldyn's arrays with the sharing of the thesis's §6.5.1", () => {
    const { structures } = simulateWell({ workload: { kind: 'moldyn', iterations: 4 } }).workload;
    assert.deepEqual(
      Object.values(structures).map((it) => it.pattern),
      ['producer-consumer', 'private', 'migratory'],
    );
  });
});

describe("EM3D's own protocols", () => {
  const after = (iterations, scenario, form) =>
    simulateWell({ ...scenario, workload: small('em3d', { iterations, ...form }) });

  it('have no faults or invalidations after the first iteration', () => {
    const [first, fifth] = [1, 5].map((it) => after(it, { protocol: 'em3d-update' }).total);
    assert.ok(first.readMisses > 0);
    assert.deepEqual(
      [fifth.readMisses, fifth.writeMisses, fifth.upgrades, fifth.invalidations],
      [first.readMisses, 0, 0, 0],
    );
  });

  it('send one transfer for each pair and phase, when packed', () => {
    const result = after(5, { machine: { nodes: 2 } }, { form: 'messages', packed: true });
    assert.deepEqual([result.messaging.delivered, sent(result)], [2 * 2 * 5, {}]);
  });
});
