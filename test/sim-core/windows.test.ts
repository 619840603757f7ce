import assert from 'node:assert/strict';
import { script, simulateWell } from '../support/simulate';

/** Node 0 reads a block at each of the nodes from 1 to `count`, so that the misses share nothing but its own engine. */
function reading(count, processor, dependent = false) {
  const steps = Array.from({ length: count }, (_, at) => ({
    node: 0,
    read: 4096 * (at + 1),
    dependent,
  }));
  return simulateWell({
    machine: { processor, controller: { occupancyCycles: 0 }, network: { occupancyCycles: 0 } },
    workload: script(...steps),
  });
}

describe('a windowed processor', () => {
  const windowed = { model: 'windowed', width: 1 };
  const latency = reading(1, { model: 'blocking' }).time.cycles;

  it('takes one latency, and the spacing of their issue, for independent misses', () => {
    for (const count of [1, 4, 8])
      assert.equal(reading(count, windowed).time.cycles, latency + count - 1);
  });

  it('takes a latency for each dependent miss', () => {
    const { time, window } = reading(5, windowed, true);
    assert.deepEqual(
      [time.cycles, window.maxOutstanding, window.isOptimistic],
      [5 * latency, 1, false],
    );
  });

  it('has no more misses outstanding than its MSHRs, or than its window holds', () => {
    const { time, window } = reading(6, { ...windowed, mshrs: 2 });
    assert.deepEqual([time.cycles, window.maxOutstanding], [3 * latency + 1, 2]);
    assert.equal(reading(6, { ...windowed, window: 3 }).window.maxOutstanding, 3);
    for (const protocol of ['stache', 'fullmap', 'dash', 'mesi', 'dragon'])
      for (const mshrs of [1, 3]) {
        const machine = {
          nodes: 4,
          cache: { bytes: 256, ways: 2 },
          processor: { model: 'windowed', mshrs },
        };
        const result = simulateWell({
          protocol,
          machine,
          workload: { kind: 'random', references: 400 },
        });
        assert.equal(result.window.maxOutstanding, mshrs, protocol);
      }
  });

  it('gives misses to one block one MSHR', () => {
    const workload = script(...[0, 4, 8].map((it) => ({ node: 0, read: 4096 + it })));
    const { total, window } = simulateWell({ machine: { processor: windowed }, workload });
    assert.deepEqual([total.reads, total.readMisses, window.maxOutstanding], [3, 1, 1]);
  });

  for (const kind of ['appbt', 'barnes', 'dsmc', 'em3d', 'moldyn', 'spsolve', 'unstructured']) {
    const workload = { kind, size: kind === 'appbt' ? 8 : 96, iterations: 2 };
    const on = (processor) => simulateWell({ machine: { nodes: 4, processor }, workload });

    it(`is the blocking one with a window of 1, and gets the right answer with 64: ${kind}`, () => {
      const blocking = on({});
      const narrow = on({ model: 'windowed', width: 1, window: 1, blockingStores: true });
      assert.deepEqual([narrow.time, narrow.total], [blocking.time, blocking.total]);
      const wide = on({ model: 'windowed' });
      assert.ok(wide.workload.correct && wide.time.cycles < blocking.time.cycles);
    });
  }
});

describe('a sped-up processor', () => {
  it('computes as many times as fast as it is wide, and overlaps nothing', () => {
    const workload = script({ node: 0, computeCycles: 400 });
    assert.equal(
      simulateWell({ machine: { processor: { model: 'sped-up' } }, workload }).time.cycles,
      100,
    );
    assert.equal(reading(4, { model: 'sped-up' }).time.cycles, reading(4, {}).time.cycles);
  });
});
