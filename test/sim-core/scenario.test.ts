import assert from 'node:assert/strict';
import { locate, textOf } from '../../compiler/source';
import { accesses, experimentOf, preparation, simulate } from '../support/simulate';

function problems(scenario, overrides, others) {
  return preparation(scenario, others, overrides).scenarioDiagnostics.map(
    (it) => `${locate(it.span).line} «${textOf(it.span)}» ${it.message}`,
  );
}

const RANDOM = 'workload: { kind: random }\n';

describe('a scenario', () => {
  it('needs only a workload, and then has the machine of Table 4.2', () => {
    const { protocol, timing, machine } = experimentOf(RANDOM).scenario.settings;
    assert.deepEqual(
      [
        protocol,
        timing,
        machine.nodes,
        machine.blockBytes,
        machine.cache.bytes,
        machine.cache.ways,
        machine.memory.latencyCycles,
        machine.network.latencyCycles,
      ],
      ['stache', 'timed', 16, 64, 2 ** 20, 1, 120, 40],
    );
  });

  it('overrides its preset, and is overridden by --set', () => {
    const others = { 'big.machine.yaml': 'nodes: 64\ncache: { bytes: 8KiB, ways: 2 }' };
    const { machine } = experimentOf(
      `${RANDOM}machine: { preset: big.machine.yaml, nodes: 32, cache: { ways: 4 } }`,
      others,
      ['machine.nodes=8'],
    ).scenario.settings;
    assert.deepEqual([machine.nodes, machine.cache.bytes, machine.cache.ways], [8, 8192, 4]);
  });

  it('applies a preset that is named after its section was emptied', () => {
    const overrides = ['machine.ni={}', 'machine.ni.preset=ni2w'];
    const { ni } = experimentOf('workload: { kind: stream }', {}, overrides).scenario.settings
      .machine;
    assert.equal(ni.send.transfer, 'uncached');
  });

  it('runs whichever of a design and a preset is named last', () => {
    const own = { 'own.interface.yaml': 'design: inline-ring' };
    const designOf = (ni, ...overrides) =>
      experimentOf({ machine: { ni }, workload: { kind: 'stream' } }, own, overrides).scenario
        .settings.machine.ni.design;
    const design = 'simple-ring';
    assert.equal(designOf({ design }, 'machine.ni={ preset: ni2w }'), undefined);
    assert.equal(designOf({ design }, 'machine.ni.preset=own.interface.yaml'), 'inline-ring');
    assert.equal(designOf({ preset: 'ni2w' }, `machine.ni.design=${design}`), design);
    assert.equal(designOf({ design, preset: 'ni2w' }), design);
    const written = { machine: { ni: { design } }, workload: { kind: 'stream' } };
    assert.deepEqual(problems(written, ['machine.ni.preset=ni2w']), []);
    assert.match(
      problems('workload: { kind: stream }', [
        `machine.ni.design=${design}`,
        'machine.ni.preset=ni2w',
      ]).join(),
      /«simple-ring» This design does not run/,
    );
  });

  it('keeps every bit of a 64-bit address', () =>
    assert.equal(
      experimentOf('workload: { kind: script, steps: [read: 0xfffffffffffffffc] }').scenario
        .settings.workload.steps[0].read,
      2n ** 64n - 4n,
    ));

  it("lets --set replace a workload with another kind, or reach into a script's list", () => {
    const script = { workload: accesses('1 r 0') };
    assert.equal(
      experimentOf(script, {}, ['workload={ kind: migratory }']).scenario.settings.workload.kind,
      'migratory',
    );
    assert.deepEqual(
      experimentOf(script, {}, ['workload.steps[0].node=3']).scenario.settings.workload.steps,
      [{ node: [3], read: 0n }],
    );
  });

  describe('is refused at the place, and with the cause, for', () => {
    const cases = {
      'an unknown key': [
        `${RANDOM}machine:\n  network: { latency: 4 }`,
        "3 «latency» Unknown key 'machine.network.latency'. Did you mean 'latencyCycles'?",
      ],
      'a number out of range': [
        `${RANDOM}machine: { nodes: 2000 }`,
        "2 «2000» 'machine.nodes' must be a whole number from 1 to 1,024, not 2000.",
      ],
      'an ambiguous unit': [
        `${RANDOM}machine: { cache: { bytes: 8KB } }`,
        `2 «8KB» 'machine.cache.bytes' must be a size from 8 to 64GiB, in bytes or with KiB, MiB or GiB, not "8KB".`,
      ],
      'a misspelt choice': [
        `${RANDOM}timing: atomc`,
        `2 «atomc» 'timing' must be timed or atomic, not "atomc". Did you mean 'atomic'?`,
      ],
      'no workload': [
        'timing: atomic',
        "1 «timing: atomic» 'workload' is missing. It must be a mapping such as { kind: random }.",
      ],
      'an unknown protocol': [
        `${RANDOM}protocol: stash`,
        "2 «stash» The library has no protocol 'stash'. Did you mean 'stache'?",
      ],
      'a missing trace': [
        'workload: { kind: trace, file: a.trace }',
        "1 «a.trace» Cannot read '/nowhere/a.trace': there is no such file or folder.",
      ],
      'a cache that does not divide': [
        `${RANDOM}machine: { cache: { bytes: 192, ways: 2 } }`,
        '2 «192» A cache of 192 does not divide into sets of 2 blocks of 64 bytes.',
      ],
      'a node that is not there': [
        'workload:\n  kind: script\n  steps:\n    - { node: 16, read: 0 }',
        '4 «16» There is no node 16: machine.nodes is 16.',
      ],
      'a step with two actions': [
        'workload:\n  kind: script\n  steps:\n    - { read: 0, write: 0 }',
        "4 «write» 'write' cannot be in a step with 'read'.",
      ],
      'a repeated key': [`${RANDOM}seed: 1\nseed: 2`, "3 «seed» The key 'seed' is given twice."],
      'an alias inside itself': [
        'workload: &w { kind: script, steps: [*w] }',
        "1 «*» The alias 'w' contains itself.",
      ],
    };
    for (const [title, [scenario, expected]] of Object.entries(cases)) {
      it(title, () => assert.deepEqual(problems(scenario), [expected]));
    }

    it('a misspelt --set', () =>
      assert.deepEqual(problems(RANDOM, ['machin.nodes=4']), [
        "1 «machin.nodes=» Unknown key 'machin'. Did you mean 'machine'?",
      ]));
  });
});

describe('an expectation', () => {
  const verdicts = (expect) =>
    simulate({ workload: accesses('1 r 0, 1 r 64'), expect }).expectations.map(
      (it) => it.description ?? it.met,
    );

  it('can name any field, by value or by bounds', () =>
    assert.deepEqual(
      verdicts({
        'nodes[1].readMisses': 2,
        'latency.readMiss.max': { min: 200, max: 300 },
        'handlers.Home_Idle.GET_RO_REQUEST.fired': 2,
        'predictor.overall.hitRate': 0,
        protocol: 'Stache',
      }),
      [true, true, true, true, true],
    ));

  it('says how it was missed', () =>
    assert.deepEqual(verdicts({ 'messages.total': { max: 3 }, 'messages.totl': 4, time: 1 }), [
      'messages.total is 4, but should be at most 3.',
      "This result has no messages.totl. Did you mean 'total'?",
      'time is not a single value. Name a part of it, such as time.cycles.',
    ]));
});
