import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { libraryItems } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { hasPassed } from '../../sim-core/results/result';
import { itWithShared, LIBRARY } from '../support/paths';
import { accesses, sent, simulate, simulateWell } from '../support/simulate';

/** Block 0's home is node 0. */
function messagesOf(protocol, text, machine = {}) {
  return simulateWell({ protocol, timing: 'atomic', machine, workload: accesses(text) });
}

function stress(protocol, seed, reorder) {
  const machine = {
    nodes: 2 + (seed % 4),
    cache: { bytes: 128, ways: 1 + (seed % 2) },
    network: { reorder },
  };
  return {
    protocol,
    seed,
    machine,
    workload: { kind: 'random', references: 300, blocks: 3 + (seed % 3) },
  };
}

const SEEDS = Array.from({ length: 40 }, (_, seed) => seed);

describe("Stache, by Reinhardt's counts,", () => {
  it('takes 2 messages to read or write an idle block', () => {
    assert.deepEqual(sent(messagesOf('stache', '1 r 0')), {
      GET_RO_REQUEST: 1,
      GET_RO_RESPONSE: 1,
    });
    assert.deepEqual(sent(messagesOf('stache', '1 w 0')), {
      GET_RW_REQUEST: 1,
      GET_RW_RESPONSE: 1,
    });
  });

  it('takes 2 more, with no data, for its only sharer to upgrade', () => {
    const result = messagesOf('stache', '1 r 0, 1 w 0');
    assert.deepEqual(sent(result), {
      GET_RO_REQUEST: 1,
      GET_RO_RESPONSE: 1,
      UPGRADE_REQUEST: 1,
      UPGRADE_RESPONSE: 1,
    });
    assert.equal(result.messages.withData, 1);
  });

  for (const timing of ['atomic', 'timed']) {
    it(`takes 4 for each block and round with a producer at home, ${timing}`, () => {
      const total = (rounds) =>
        simulateWell({ timing, workload: { kind: 'producer-consumer', blocks: 5, rounds } })
          .messages.total;
      assert.equal(total(11) - total(1), 4 * 5 * 10);
    });
  }

  it('takes none for the home to use an idle block', () =>
    assert.equal(messagesOf('stache', '0 w 0, 0 r 0').messages.total, 0));

  it('takes the block from its owner for a reader: the half-migratory rule', () => {
    const { nodes } = messagesOf('stache', '1 w 0, 2 r 0, 1 r 0');
    assert.deepEqual([nodes[1].invalidations, nodes[1].readMisses], [1, 1]);
  });
});

describe('fullmap', () => {
  const added = (before, last) =>
    messagesOf('fullmap', `${before}, ${last}`).messages.total -
    messagesOf('fullmap', before).messages.total;

  it("takes 2 messages for a clean read, the home's own included", () =>
    assert.equal(messagesOf('fullmap', '0 r 0').messages.total, 2));
  it('takes 4 for a dirty miss', () =>
    assert.deepEqual([added('1 w 0', '2 r 0'), added('1 w 0', '2 w 0')], [4, 4]));
  it('takes 2j + 2 to write with j sharers', () =>
    assert.equal(added('1 r 0, 2 r 0, 3 r 0', '4 w 0'), 8));
  it('leaves an owner a copy to read', () => assert.equal(added('1 w 0, 2 r 0', '1 r 0'), 0));

  itWithShared('traces/ncsu-canneal', "gives the course's MSI counters for canneal", (folder) => {
    const rows = readFileSync(`${folder}/expected.csv`, 'utf8')
      .split(/\r?\n/)
      .filter((it) => it.startsWith('msi,canneal.04t.debug'));
    const { nodes } = simulateWell({
      protocol: 'fullmap',
      timing: 'atomic',
      machine: { nodes: 4, cache: { bytes: '8KiB', ways: 8 } },
      workload: { kind: 'trace', file: `${folder}/canneal.04t.debug` },
    });
    assert.deepEqual(
      nodes.map((it) => [
        it.reads,
        it.readMisses,
        it.writes,
        it.writeMisses,
        it.writebacks,
        it.invalidations,
      ]),
      rows.map((it) => it.split(',').slice(3).map(Number)),
    );
  });
});

for (const protocol of ['stache', 'fullmap']) {
  describe(`${protocol} under stress`, () => {
    it('reads no stale value with tiny caches and any reordering, and uses every handler', () => {
      const fired = new Set();
      let handlers;
      for (const seed of SEEDS) {
        for (const reorder of [0, 1, 8]) {
          ({ handlers } = simulateWell(stress(protocol, seed, reorder)));
          for (const [name, it] of Object.entries(handlers)) if (it.fired > 0) fired.add(name);
        }
      }
      assert.deepEqual(
        Object.keys(handlers).filter((it) => !fired.has(it)),
        [],
      );
    });

    for (const nodes of [1, 33, 1024]) {
      it(`runs on a machine of ${nodes}`, () => {
        const { total } = simulateWell({
          protocol,
          machine: { nodes },
          workload: { kind: 'random', references: 10, writeFraction: 0.05 },
        });
        assert.equal(total.reads + total.writes, 10 * nodes);
      });
    }
  });
}

describe('reference material', () => {
  itWithShared(
    'traces/ncsu-canneal/canneal.04t.longTrace',
    'canneal runs under Stache, timed, with no stale read',
    (file) => {
      const { nodes } = simulateWell({
        machine: { nodes: 4, cache: { bytes: '8KiB', ways: 8 } },
        workload: { kind: 'trace', file },
      });
      assert.deepEqual(
        nodes.map((it) => [it.reads, it.writes]),
        [
          [112661, 11942],
          [110830, 11710],
          [114938, 12383],
          [113428, 12108],
        ],
      );
    },
  );

  itWithShared(
    'contract/migrate.tea',
    'Migrate is right in order, and meets an unhandled message out of order',
    (path) => {
      for (const seed of SEEDS) simulateWell(stress(path, seed, 0));
      const kinds = new Set(
        SEEDS.map((seed) => simulate(stress(path, seed, 1)).failure?.kind ?? 'unhandled'),
      );
      assert.deepEqual([...kinds], ['unhandled']);
      assert.ok(SEEDS.some((seed) => simulate(stress(path, seed, 1)).failure));
    },
  );
});

describe('library scenarios', () => {
  for (const { name, path } of libraryItems(new NodeFiles(LIBRARY), 'scenario')) {
    it(`${name} meets its expectations`, () => {
      const result = simulate(readFileSync(path, 'utf8'));
      assert.ok(hasPassed(result), JSON.stringify(result.failure ?? result.expectations));
    });
  }
});
