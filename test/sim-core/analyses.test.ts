import assert from 'node:assert/strict';
import { analysisTables } from '../../sim-core/reports/analyses-report';
import { accesses, simulateWell } from '../support/simulate';

const run = (workload, machine = {}) =>
  simulateWell({
    protocol: 'directory',
    timing: 'atomic',
    machine: { nodes: 4, ...machine },
    workload,
  });
const causes = (text, machine) =>
  Object.fromEntries(
    Object.entries(run(accesses(text), machine).missesByCause).filter(([, count]) => count > 0),
  );

describe('the analyses', () => {
  it('give each miss its cause', () => {
    assert.deepEqual(causes('1 r 0, 2 w 0, 1 r 0'), { cold: 2, trueSharing: 1 });
    assert.deepEqual(causes('1 r 0, 2 w 4, 1 r 0'), { cold: 2, falseSharing: 1 });
    assert.deepEqual(causes('1 w 0, 2 w 4, 1 r 0'), { cold: 2, falseSharing: 1 });
    assert.deepEqual(causes('1 r 0, 1 r 64, 1 r 0', { cache: { bytes: 64 } }), {
      cold: 2,
      capacity: 1,
    });
  });

  it('account for every miss', () => {
    for (const protocol of ['stache', 'mesi', 'sparse', 'sci', 'lcm', 'multicube']) {
      const { missesByCause, total } = simulateWell({
        protocol,
        machine: { cache: { bytes: 512 }, directory: { entries: 4 } },
        workload: { kind: 'random', references: 100, barrierEvery: 10 },
      });
      assert.equal(
        Object.values(missesByCause).reduce((sum, it) => sum + it),
        total.readMisses + total.writeMisses,
        protocol,
      );
    }
  });

  it('count writes by the copies that they invalidate', () =>
    assert.deepEqual(
      run(accesses('0 w 0, 1 r 0, 2 r 0, 3 w 0, 0 w 0')).invalidations.distribution,
      [1, 1, 0, 1],
    ));

  it("say that a directory protocol's bus cycles ignore its messages", () => {
    const row = (protocol) => {
      const workload = accesses('1 r 0, 2 r 0, 2 w 0, 1 r 0');
      const { costs } = analysisTables(simulateWell({ protocol, timing: 'atomic', workload }));
      return costs.find(([name]) => name.includes('bus cycles'));
    };
    // A clean miss, 5; an upgrade that invalidates, 1 + 1; a dirty miss, 1 + 4 + 1; in 4 references.
    for (const protocol of ['directory', 'sci'])
      assert.deepEqual(row(protocol), [
        'Pipelined bus cycles per reference, ignoring messages',
        '3.2500',
      ]);
    assert.equal(row('dragon')[0], 'Pipelined bus cycles per reference');
  });

  it("name each built-in pattern's sharing", () => {
    const pattern = (kind) => run({ kind, rounds: 10 }).hotBlocks[0].pattern;
    assert.deepEqual(['producer-consumer', 'migratory', 'false-sharing'].map(pattern), [
      'producer-consumer',
      'migratory',
      'falsely shared',
    ]);
    assert.deepEqual(
      run(accesses('1 r 0, 2 r 0, 3 r 0, 1 r 64, 1 w 64')).hotBlocks.map((it) => [
        it.block,
        it.misses,
        it.pattern,
      ]),
      [
        ['0x0', 3, 'read-only'],
        ['0x40', 2, 'private'],
      ],
    );
  });
});
