import assert from 'node:assert/strict';
import fc from 'fast-check';
import { run } from '../../sim-core/run';
import { preparation } from '../support/simulate';

const RUNS = Number(process.env.TEAPOT_PROPERTY_RUNS ?? 150);
const some = (...values) => fc.constantFrom(...values);
const optional = (keys) => fc.record(keys, { requiredKeys: [] });
const merged = (...parts) => fc.tuple(...parts).map((it) => Object.assign({}, ...it));

const queue = merged(
  fc.record({
    transfer: some('queue'),
    queueBlocks: some(8, 16, 64),
    lazyPointer: fc.boolean(),
    variableEntries: fc.boolean(),
  }),
  fc.oneof(
    some({ validBit: false }),
    optional({ senseReverse: fc.boolean(), emptyEntryRemoval: fc.boolean() }),
  ),
  some(
    { home: 'device' },
    { cacheBlocks: 0 },
    { cacheBlocks: 1 },
    { cacheBlocks: 4 },
    { cacheBlocks: 7 },
  ),
);
const fifo = some(
  { transfer: 'uncached' },
  { transfer: 'block-buffer' },
  { transfer: 'dma' },
  { transfer: 'dma', dmaMinBytes: 96 },
);
const watching = optional({
  prefetch: fc.boolean(),
  virtualPolling: fc.boolean(),
  backoffCycles: some(0, 50),
});
const send = merged(
  fc.oneof(fifo, merged(some({ transfer: 'cdr' }), watching), {
    arbitrary: merged(queue, watching),
    weight: 3,
  }),
  optional({ throttle: fc.boolean() }),
);
const receive = merged(
  fc.oneof(fifo, fc.record({ transfer: some('cdr'), cachedStatus: fc.boolean() }), {
    arbitrary: merged(
      queue,
      optional({
        deadMessageElimination: some(false),
        cacheBypass: some(false),
        deadMessageThreshold: some(3),
      }),
    ),
    weight: 3,
  }),
  optional({ notify: some('polling', 'interrupt'), interruptMask: some('cdr', 'uncached') }),
);
const ni = merged(
  fc.record({
    send,
    receive,
    flowControlBuffers: some(1, 2, 8),
    storeBufferEntries: some(1, 8),
    replacementRate: some(0, 0.3),
  }),
  some({}, {}, { processes: 2 }, { bus: 'io' }, { messageBytes: 64 }),
);
const machine = fc.record({
  ni,
  nodes: some(2, 3),
  busProtocol: some('msi', 'mesi', 'moesi', 'dragon'),
  cache: some({}, { bytes: 256 }),
  blockBytes: some(64, 64, 64, 32),
});

/** Every node floods the others with messages of mixed sizes, and only then receives. */
function flood({ nodes, ni }, sizes) {
  const each = (step) => sizes.map((bytes, at) => step(bytes, at % (ni.processes ?? 1), at));
  const steps = [
    {
      repeat: 3,
      steps: each((bytes, process, at) => ({
        send: bytes,
        toOffset: 1 + (at % (nodes - 1)),
        process,
      })),
    },
    { repeat: 3, steps: each((_, process) => ({ receive: 1, process })) },
  ];
  return { kind: 'script', steps };
}

function check(scenarios, assertion) {
  const property = fc.property(scenarios, (scenario) => {
    const { experiment } = preparation(scenario);
    fc.pre(experiment !== undefined);
    const result = run(experiment);
    assert.equal(result.failure?.description, undefined);
    assertion(result, scenario);
  });
  return (numRuns) => fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
}

// The simulator compares every payload on delivery, and fails a run that differs or deadlocks.
describe('with any interface and bus protocol', function () {
  this.timeout(1000 * RUNS);

  it('mutual flooding delivers every message once, intact', () => {
    const sizes = fc.array(fc.oneof(fc.nat(70), fc.nat(600)), { minLength: 1, maxLength: 8 });
    const scenarios = fc
      .tuple(machine, sizes, fc.nat(99))
      .map(([machine, sizes, seed]) => ({ seed, machine, workload: flood(machine, sizes) }));
    check(scenarios, ({ messaging }, { machine, workload }) => {
      const expected = 3 * machine.nodes * workload.steps[0].steps.length;
      assert.deepEqual([messaging.sent, messaging.delivered], [expected, expected]);
    })(RUNS);
  });

  it('a slow receiver or a slow sender loses nothing', () => {
    const workload = fc.record({
      kind: some('stream', 'round-trip', 'local-queue'),
      messages: some(25),
      payloadBytes: fc.nat(300),
      gapCycles: some(0, 700),
      workCycles: some(0, 1500),
    });
    check(fc.record({ machine, workload, seed: fc.nat(99) }), ({ messaging }) =>
      assert.equal(messaging.delivered, messaging.sent),
    )(RUNS);
  });

  it('Stache reads no stale value', () => {
    const workload = some({ kind: 'random', references: 12, blocks: 4 });
    check(fc.record({ machine, workload, seed: fc.nat(99) }), ({ messaging, messages }) =>
      assert.equal(messaging.delivered, messages.total),
    )(RUNS / 5);
  });
});
