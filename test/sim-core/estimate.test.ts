import assert from 'node:assert/strict';
import fc from 'fast-check';
import { estimate } from '../../sim-core/estimate/estimate';
import { solve } from '../../sim-core/estimate/mean-value';
import { measure } from '../../sim-core/estimate/measure';
import { teapot } from '../support/cli';
import { experimentOf } from '../support/simulate';
import { APPLICATIONS, sorinsModel } from '../support/sorin';

const close = (actual, expected) =>
  assert.ok(Math.abs(actual / expected - 1) < 1e-4, `${actual} is not ${expected}`);

function simple({
  nodes = 1,
  mshrs = 1,
  gapCycles = 50,
  gapVariation = 1,
  overlap = [1],
  serviceCycles = 20,
  writes = 0,
}) {
  const visits = [{ resource: 'memory', isLocal: nodes === 1, count: 2, serviceCycles }];
  return {
    ...{ nodes, mshrs, gapCycles, gapVariation, overlap },
    resources: [{ name: 'memory', copies: 1 }],
    transactions: [
      { probability: 1 - writes, role: 'synchronous', fixedCycles: 100, visits },
      { probability: writes, role: 'asynchronous', fixedCycles: 100, visits },
    ],
  };
}

describe('the mean-value model', () => {
  it('gives one blocking customer the gap and the uncontended latency', () => {
    const { cyclesPerMiss, utilisation } = solve(simple({}));
    close(cyclesPerMiss, 50 + 100 + 2 * 20);
    close(utilisation.memory, 40 / 190);
  });

  it('never has a resource more than fully busy, or a figure that is not a number', () => {
    const some = (max) => fc.nat(max);
    const inputs = fc.record({
      nodes: fc.integer({ min: 1, max: 1024 }),
      mshrs: fc.integer({ min: 1, max: 64 }),
      gapCycles: fc.integer({ min: 1, max: 2000 }),
      gapVariation: some(15),
      overlap: fc.array(fc.integer({ min: 1, max: 9 }), { maxLength: 10 }),
      serviceCycles: some(500),
      writes: some(10).map((it) => it / 10),
    });
    fc.assert(
      fc.property(inputs, (it) => {
        const { cyclesPerMiss, utilisation } = solve(simple(it));
        assert.ok(cyclesPerMiss >= it.gapCycles * (1 - 1e-9) && cyclesPerMiss < Infinity);
        assert.ok(utilisation.memory >= 0 && utilisation.memory <= 1);
      }),
      { seed: 17, numRuns: 200 },
    );
  });

  it("has Sorin's probabilities, which sum to 1", () => {
    for (const { reads, upgrades, writes } of Object.values(APPLICATIONS))
      assert.ok(
        Math.abs([...reads, ...upgrades, ...writes].reduce((sum, it) => sum + it) - 1) < 0.0101,
      );
  });

  it('slows Radix markedly only below 4 MSHRs (§6.2)', () => {
    const slowdown = (mshrs) =>
      solve(sorinsModel('radix', { mshrs })).cyclesPerMiss /
      solve(sorinsModel('radix', {})).cyclesPerMiss;
    assert.ok(
      slowdown(4) < 1.1 && slowdown(2) > 1.2 && slowdown(1) > slowdown(2),
      [4, 2, 1].map(slowdown).join(),
    );
  });

  it('has a programmable directory cost a little against the coupled one (§6.4)', () => {
    for (const name of Object.keys(APPLICATIONS)) {
      const [coupled, programmable] = [{}, { directoryCycles: 80 }].map((it) =>
        solve(sorinsModel(name, it)),
      );
      const cost = programmable.cyclesPerMiss / coupled.cyclesPerMiss - 1;
      assert.ok(cost > 0 && cost < 0.15, `${name}: ${cost}`);
    }
  });
});

describe('an estimate', () => {
  const estimateOf = (scenario) => {
    const experiment = experimentOf(scenario);
    return estimate(measure(experiment), experiment.scenario.settings.machine);
  };

  it("is within 12% of the simulator's figure for a homogeneous kernel", () => {
    for (const setting of [
      'processor.mshrs=1',
      'processor.model=blocking',
      'controller.occupancyCycles=40',
    ]) {
      const { stdout } = teapot([
        'estimate',
        'design-space',
        '--compare',
        '--json',
        `--set=machine.${setting}`,
      ]);
      assert.ok(Math.abs(JSON.parse(stdout).simulated.error) < 0.12, stdout);
    }
  });

  it('names the bottleneck', () => {
    const workload = { kind: 'em3d', size: 1024, iterations: 2 };
    const bottleneck = (occupancyCycles, mshrs) =>
      estimateOf({
        workload,
        machine: { processor: { model: 'windowed', mshrs }, controller: { occupancyCycles } },
      }).bottleneck;
    assert.deepEqual([bottleneck(500, 8), bottleneck(1, 1)], ['engine', 'mshrs']);
  });

  it('warns when the nodes are not alike', () => {
    const steps = [0, 1, 2, 3].map((it) => ({ node: 1, read: 64 * it }));
    assert.match(
      estimateOf({ workload: { kind: 'script', steps } }).warnings[0],
      /one has 16.0 times the mean/,
    );
  });

  it('is refused, at the key, for a machine that the model is not of', () => {
    const { status, stderr } = teapot(['estimate', 'snooping']);
    assert.match(stderr, /snooping.scenario.yaml:\d+:\d+: .*There is no estimate for/);
    assert.equal(status, 2);
  });
});
