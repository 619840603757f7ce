import assert from 'node:assert/strict';
import { edit, libraryProtocol, sent, simulateWell } from '../support/simulate';
import { verified } from '../support/verify';

const turn = (node, ...ops) => [...ops.map((op) => ({ node, [op]: 0x40 })), 'barrier'];
const run = (protocol, steps, more) =>
  simulateWell({ protocol, machine: { nodes: 4 }, workload: { kind: 'script', steps }, ...more });
const times = (repeat, ...turns) => ({ repeat, steps: turns.flat() });
const total = ({ handlers }, field) =>
  Object.values(handlers).reduce((sum, it) => sum + (it.speculations?.[field] ?? 0), 0);

/** What ten more rounds add, once a protocol has learnt the pattern. */
function steady(protocol, turns, figure) {
  const [short, long] = [20, 30].map((it) =>
    figure(run(protocol, [times(it, ...turns)], { predictor: { depth: 2 } })),
  );
  return long - short;
}

const MIGRATORY = [turn(1, 'read', 'write'), turn(2, 'read', 'write')];

describe('acting on predictions', () => {
  it('grants the only copy to a read that will be followed by a write', () => {
    // With no barrier after a write, the block is not given up early.
    const turns = [
      { node: 2, computeCycles: 2000 },
      ...[1, 2].flatMap((node) => [
        { node, read: 0x40 },
        { node, write: 0x40 },
      ]),
      { node: 1, computeCycles: 2000 },
    ];
    const upgrades = (protocol) => steady(protocol, [turns], (it) => sent(it).UPGRADE_REQUEST);
    assert.deepEqual(
      ['stache', 'stache-speculative', 'stache-migratory'].map(upgrades),
      [20, 0, 0],
    );
  });

  it('gives a block up before it is asked for', () => {
    const recalls = (protocol) =>
      steady(protocol, [turn(1, 'write'), turn(2, 'write')], (it) => sent(it).INVAL_RW_REQUEST);
    assert.deepEqual(
      ['stache', 'stache-speculative', 'stache-self-invalidating'].map(recalls),
      [20, 0, 0],
    );
  });

  it('sends new bytes to the node that will read them', () => {
    const misses = (protocol) =>
      steady(
        protocol,
        [turn(0, 'write'), [{ node: 0, computeCycles: 999 }, 'barrier'], turn(1, 'read')],
        (it) => it.nodes[1].readMisses,
      );
    assert.deepEqual(['stache', 'stache-speculative'].map(misses), [10, 0]);
  });

  it('counts a speculation as wasted only when the pattern breaks', () => {
    const learn = times(20, ...MIGRATORY);
    const [kept, broken] = [[learn], [learn, ...turn(1, 'read'), ...turn(2, 'read')]].map((it) =>
      run('stache-migratory', it),
    );
    // Both nodes upgrade once before the block is known to migrate.
    assert.deepEqual(
      [total(kept, 'made'), total(kept, 'wasted'), total(broken, 'wasted')],
      [38, 0, 1],
    );
  });

  it('is plain Stache with Cosmos off', () => {
    const [plain, idle] = ['stache', 'stache-speculative'].map((it) =>
      run(it, [times(9, ...MIGRATORY)], { predictor: { enabled: false } }),
    );
    assert.deepEqual([sent(idle), total(idle, 'made')], [sent(plain), 0]);
  });

  it('is checked under every misprediction', () => {
    const trusting = edit(
      libraryProtocol('stache-speculative'),
      "crossed this cache's own request",
      'Cache_Fetching, ',
      '',
    );
    const { verdict, trace } = verified(trusting, { nodes: 3 });
    assert.equal(verdict, 'unhandled');
    assert.ok(trace.some((it) => it.choices?.length > 0));
  });

  it('forgets a cycle that is longer than a bounded table', () => {
    // Each writer brings the directory a request and a response: a cycle of six.
    const directory = (tableEntries) =>
      run('stache', [times(10, turn(1, 'write'), turn(2, 'write'), turn(3, 'write'))], {
        predictor: { tableEntries },
      }).predictor.directory.hits;
    assert.deepEqual([directory(1), directory(6)], [0, directory(undefined)]);
    assert.ok(directory(6) > 40);
  });
});
