/** The papers' workloads are lost, so only their orderings are asserted, on the library's scenarios. */
import assert from 'node:assert/strict';
import { run } from '../../sim-core/run';
import { experimentOf, libraryScenario, simulateWell } from '../support/simulate';

function figure(scenario, read, overrides) {
  const result = run(experimentOf(libraryScenario(scenario), {}, ['expect={}', ...overrides]));
  assert.equal(result.failure, undefined);
  return read(result);
}

/** Each variant is a protocol's name or overrides, and must give more than the one before. */
function rises(scenario, read, ...variants) {
  const figures = variants.map((it) =>
    figure(scenario, read, (it.includes('=') ? it : `protocol=${it}`).split(' ')),
  );
  assert.ok(
    figures.every((it, at) => at === 0 || it > figures[at - 1]),
    figures.join(', '),
  );
  return figures;
}

const messages = (it) => it.messages.total;
const misses = (it) => it.total.readMisses + it.total.writeMisses;
const cycles = (it) => it.time.cycles;
const formats = (...names) => names.map((it) => `constants.Format=${it}`);

describe('the trends of the papers', () => {
  it('rank Dragon, Dir0B, WTI and Dir1NB on either bus', () => {
    const directory = (format, pointers) =>
      `protocol=directory constants.Format=${format} constants.Pointers=${pointers}`;
    for (const bus of ['pipelined', 'nonPipelined'])
      rises(
        'bus-cycles',
        (it) => it.busCyclesPerReference[bus],
        'dragon',
        directory('Broadcast', 0),
        'wti',
        directory('NoBroadcast', 1),
      );
  });

  it('put the coarse vector between the full map and broadcast, for equal misses', () => {
    const all = formats('FullMap', 'CoarseVector', 'Broadcast');
    rises('sharer-formats', messages, ...all);
    assert.equal(new Set(all.map((it) => figure('sharer-formats', misses, [it]))).size, 1);
  });

  it('have DiriNB collapse on widely read data', () => {
    const [broadcast, none] = rises(
      'sharer-formats',
      messages,
      ...formats('Broadcast', 'NoBroadcast').map((it) => `${it} workload.readers=all`),
    );
    assert.ok(none > 2 * broadcast);
  });

  it('tie every format on migratory data', () => {
    const all = formats('FullMap', 'CoarseVector', 'Superset', 'Broadcast', 'NoBroadcast');
    assert.equal(
      new Set(
        all.map((it) =>
          figure('sharer-formats', messages, [it, 'workload={ kind: migratory, rounds: 3 }']),
        ),
      ).size,
      1,
    );
  });

  it('favour associative and larger sparse directories, and add under 17% to traffic', () => {
    const evictions = (it) => it.missesByCause.directoryEviction;
    rises('sparse-directory', evictions, ...[4, 1].map((it) => `machine.directory.ways=${it}`));
    const [full, sparse] = rises(
      'sparse-directory',
      (it) => it.traffic.bytes,
      'directory',
      'sparse',
    );
    assert.ok(sparse < 1.17 * full, `${sparse / full}`);
  });

  it('have a pointer cache approach the full map as it grows', () => {
    const [full, large] = rises(
      'sparse-directory',
      misses,
      'directory',
      ...[256, 16].map((it) => `protocol=pointer-cache machine.directory.entries=${it}`),
    );
    assert.ok(large < 1.02 * full);
  });

  it('keep LimitLESS near the full map where Dir4NB is crippled, and degrade it gradually', () => {
    const [full, limitless, , none] = rises(
      'limitless',
      cycles,
      'constants.Pointers=64',
      'limitless',
      'constants.Pointers=1',
      'protocol=directory constants.Format=NoBroadcast',
    );
    assert.ok(limitless < 1.5 * full && none > 3 * full);
  });

  it('rank check-in, Dir1SW+ and Dir1SW on migration', () => {
    const plain = 'workload.steps.0.steps.0.steps=[write:\t0]';
    rises('check-in', cycles, 'dir1sw', `protocol=dir1sw-plus ${plain}`, plain);
  });

  it("make a list's invalidations take time in proportion to its length", () => {
    const write = (it) => Math.max(it.latency.writeMiss.max, it.latency.upgrade?.max ?? 0);
    rises('sharing-lists', write, 'dash', 'sdd', 'sci');
    const [a, b, c] = rises(
      'sharing-lists',
      write,
      ...[4, 8, 12].map((it) => `workload.consumers=1..${it}`),
    );
    assert.equal(b - a, c - b);
  });

  it('have update miss less and send more than invalidation, with competitive update between', () => {
    rises('updates', misses, 'update', 'fullmap');
    rises('updates', messages, 'fullmap', 'competitive', 'update');
  });

  it('rank version control, fast selective and indiscriminate invalidation', () =>
    void rises(
      'parallel-loops',
      (it) => it.total.readMisses,
      'version-control',
      'fast-selective',
      'indiscriminate',
    ));

  it("catch a compiler's wrong mark", () => {
    const steps =
      '[{ node: 1, read: 0 }, { barrier: true, written: [] }, { node: 2, write: 0 }, { barrier: true, written: [] }, { node: 1, read: 0, unchanged: true }]';
    for (const protocol of ['version-control', 'fast-selective'])
      assert.equal(
        run(
          experimentOf(libraryScenario('parallel-loops'), {}, [
            `protocol=${protocol}`,
            `workload.steps=${steps}`,
          ]),
        ).failure.kind,
        'stale-data',
      );
  });

  it("have LCM's barriers reconcile only the blocks of their own phase", () => {
    const phase = [{ write: 0, nodeStrideBytes: 64 }, { barrier: true }];
    const { handlers } = simulateWell({
      protocol: 'lcm',
      machine: { nodes: 4 },
      workload: { kind: 'script', steps: [{ repeat: 50, strideBytes: 1024, steps: phase }] },
    });
    assert.equal(handlers['Home.ACQUIRE'].fired, 50 * 4);
  });

  it('have buffered writes and LCM beat Stache on false sharing', () => {
    for (const it of ['stache-buffered', 'lcm']) rises('weak-writes', cycles, it, 'stache');
  });

  it("slow each of Multicube's processors as the grid grows", () =>
    void rises('grid', cycles, ...[4, 16, 64].map((it) => `machine.nodes=${it}`)));
});
