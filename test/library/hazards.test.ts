import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { verifyParts } from '../../sim-core/verification/verify-parts';
import { LIBRARY } from '../support/paths';
import { experimentOf, libraryScenario, runLibrary } from '../support/simulate';
import { verified } from '../support/verify';

describe("the machines' hazards", () => {
  for (const name of ['lost-store', 'early-upgrade']) {
    it(`${name} gives stale data, until the data and the tag move together`, async () => {
      const text = readFileSync(join(LIBRARY, 'examples', `${name}.tea`), 'utf8');
      assert.equal((await verified(text)).verdict, 'stale-data');
      assert.equal((await verified(text, { constants: { FIXED: true } })).verdict, 'ok');
    });
  }

  for (const [name, kind] of Object.entries({
    'double-dispatch': 'lost-data',
    'stranded-message': 'deadlock',
    'interrupt-deadlock': 'deadlock',
    'flooding-deadlock': 'deadlock',
    'stale-dma': 'stale-data',
    'lost-wake-up': 'deadlock',
  })) {
    it(`${name} fails, and passes with the cure that its comment names`, () => {
      const [, cure] = /--set (\S+=\w+)/.exec(libraryScenario(name));
      assert.equal(runLibrary(name).failure?.kind, kind);
      assert.equal(runLibrary(name, cure).failure?.description, undefined);
    });
  }

  it("the checker finds Vortex's four seeded bugs, and none without them", () => {
    const verdictOf = (receive, snooper) =>
      verifyParts(
        experimentOf({
          machine: { nodes: 2, ni: { preset: 'vortex', receive }, snooper },
          workload: { kind: 'stream' },
        }),
      ).verdict;
    assert.equal(verdictOf({}, {}), 'ok');
    assert.equal(verdictOf({ confirmClear: false }, {}), 'lost-data');
    assert.equal(verdictOf({ secondLook: false }, {}), 'deadlock');
    assert.equal(verdictOf({}, { downgradeWith: 'read' }), 'coherence');
    assert.equal(verdictOf({}, { assertsShared: false }), 'coherence');
  });
});

describe("the machines' trends", () => {
  const cycles = (...run) => {
    const { time, failure, workload } = runLibrary(...run);
    assert.deepEqual([failure, workload.correct], [undefined, true]);
    return time.cycles;
  };
  const assertRising = (values) =>
    assert.ok(
      values.every((it, at) => at === 0 || it > values[at - 1]),
      values.join(' < '),
    );

  it('S-COMA beats Typhoon, then Typhoon-1, then Typhoon-0, and by less on a slow network', () => {
    const on = (preset, ...more) => cycles('typhoons', `machine.preset=${preset}`, ...more);
    const times = ['s-coma', 'typhoon', 'typhoon-1', 'typhoon-0'].map((it) => on(it));
    const slow = 'machine.network.latencyCycles=1000';
    assertRising(times);
    assertRising([on('typhoon-0', slow) / on('typhoon', slow), times[3] / times[1]]);
    assertRising([times[1], on('typhoon', 'machine.controller.stepCycles.slowdown=4'), times[3]]);
  });

  it('switch-blocking beats switch-spinning where waits are long, and not where they are short', () => {
    const under = (policy, hop) =>
      cycles(
        'switch-blocking',
        `machine.processor.onMiss=${policy}`,
        `machine.network.hopCycles=${hop}`,
      );
    assertRising([under('switch-block', 40), under('switch-spin', 40)]);
    assertRising([under('switch-spin', 1), under('switch-block', 1)]);
  });

  it('J-structures gain on barriers as the machine grows', () => {
    const gain = (nodes) => {
      const [barriers, bits] = [0, 1].map((it) =>
        cycles('j-structures', `machine.nodes=${nodes}`, `workload.parameters.jStructures=${it}`),
      );
      return barriers / bits;
    };
    assertRising([1, gain(16), gain(64)]);
  });

  it('a message copies a buffer faster than prefetched loads, and those than plain ones', () => {
    assertRising([
      cycles('messages-or-memory'),
      cycles('messages-or-memory', 'workload.form=shared', 'workload.parameters.prefetches=1'),
      cycles('messages-or-memory', 'workload.form=shared'),
    ]);
  });
});
