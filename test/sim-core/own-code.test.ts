import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { teapot } from '../support/cli';
import { Session } from '../support/debug-client';
import { folderWith } from '../support/paths';
import { simulate, simulateWell } from '../support/simulate';

const program = (body, prelude = '') => `${prelude}
export default (machine) => {
  const a = machine.array('a', 8, { initial: (it: number) => 10 * it });
  return { answer: a, *run(cpu) {
    ${body}
  } };
};`;
const scenario = (workload, more) => ({
  machine: { nodes: 2 },
  workload: { kind: 'code', file: 'w.ts', ...workload },
  ...more,
});

describe("a user's workload", () => {
  it('takes the time that it asks for, with parameters and its own imports', () => {
    const files = {
      'w.ts': program(
        'yield* cpu.compute(twice(machine.parameters.n));',
        "import { twice } from './lib.js';",
      ),
      'lib.ts': 'export const twice = (it: number): number => 2 * it;',
    };
    const cycles = (n) => simulateWell(scenario({ parameters: { n } }), files).time.cycles;
    assert.equal(cycles(600) - cycles(100), 1000);
  });

  it('may be CommonJS, and use floats', () => {
    const text = `module.exports = (m) => { const x = m.array('x', 1, { type: 'float', initial: () => 0.25 });
      return { *run(cpu) { yield* cpu.compute(4000 * (yield* cpu.load(x, 0))); } }; };`;
    assert.equal(
      simulateWell(scenario({ file: 'w.js' }, { machine: { nodes: 1 } }), { 'w.js': text }).time
        .cycles,
      1001,
    );
  });

  it("raises the protocol's operations", () => {
    const body = `const old = yield* cpu.operate('COMPARE_AND_SWAP', a, 7, 70, 5); yield* cpu.barrier();
      if (machine.nodes > 1 && ![70, 5].includes(old) | (yield* cpu.load(a, 7)) === 6) throw new Error('no swap');`;
    const { workload } = simulateWell(scenario({}, { protocol: 'stache-cas' }), {
      'w.ts': program(body),
    });
    assert.equal(workload.mismatch, 'a[7] is 5, and 70 in the sequential run.');
  });

  for (const [body, description] of [
    ['yield* cpu.load(a, 8);', /An index of 'a' must be a whole number from 0 to 7, not 8/],
    [
      'cpu.load(a, 0); yield* cpu.barrier();',
      /The cpu\.load that ran just before this needs yield\*/,
    ],
    ['yield* cpu.store(a, 0, cpu.node + "");', /Only a number can be stored/],
    ['yield* cpu.unlock(1);', /does not hold the lock 1/],
    ['yield* cpu.send(1, [1]);', /needs form: messages/],
    ['throw new Error("mine");', /failed on node 0: mine/],
  ]) {
    it(`fails at its line: ${body}`, () => {
      const { failure } = simulate(scenario(), { 'w.ts': program(body) });
      assert.match(failure.description, description);
      assert.deepEqual([failure.location.file.slice(-4), failure.location.line], ['w.ts', 5]);
    });
  }

  it('deadlocks at a barrier that one node misses', () =>
    assert.equal(
      simulate(scenario(), { 'w.ts': program('if (cpu.node) yield* cpu.barrier();') }).failure.kind,
      'deadlock',
    ));

  describe('at the command line', () => {
    const run = (text) =>
      teapot(
        ['run', 'a.scenario.yaml'],
        folderWith({ 'a.scenario.yaml': JSON.stringify(scenario()), 'w.ts': text }),
      );

    it('exits with 1 for a race that changes the answer', () => {
      const { status, stdout } = run(program('yield* cpu.store(a, 0, cpu.node + machine.nodes);'));
      assert.deepEqual(
        [status, /The answer is wrong: a\[0\] is [23], and 1 in/.test(stdout)],
        [1, true],
      );
    });

    it('names the place of a syntax error', () => {
      const { status, stderr } = run(program('let = = 1;'));
      assert.deepEqual(
        [status, /w\.ts:5:\d+/.test(stderr), /\n +at /.test(stderr)],
        [2, true, false],
      );
    });

    it('starts from a copy of the example, with its types', () => {
      const folder = folderWith();
      assert.equal(teapot(['new', 'histogram'], folder).status, 0);
      assert.deepEqual(readdirSync(folder), ['histogram.workload.ts', 'teapot.d.ts']);
      assert.equal(
        teapot(['run', 'own-code', '--set', 'workload.file=histogram.workload.ts'], folder).status,
        0,
      );
    });
  });

  it('stops at its lines in the debugger, forwards and backwards', async () => {
    const session = new Session();
    const body = `for (const it of a.at(cpu.node))
      yield* cpu.store(a, it, 1 + (yield* cpu.load(a, it)));`;
    await session.start({
      'a.scenario.yaml': JSON.stringify(scenario({}, { machine: { nodes: 1 } })),
      'w.ts': program(body),
    });
    try {
      await session.breakAt('w.ts', { line: 6 });
      const seen = [await session.begin()];
      const note = async () => seen.push(await session.scope('Step'));
      for (const move of [
        'continue',
        'continue',
        'continue',
        'reverseContinue',
        'reverseContinue',
        'continue',
        'continue',
      ]) {
        await session.move(move);
        await note();
      }
      assert.deepEqual([seen[0], seen[1].value, seen[3].value], [6, '1', '11']);
      assert.deepEqual(seen.slice(4), [seen[2], seen[1], seen[2], seen[3]]);
    } finally {
      await session.stop();
    }
  });
});
