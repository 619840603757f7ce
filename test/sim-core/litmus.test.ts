import fc from 'fast-check';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SourceFile } from '../../compiler/source';
import { findFile, libraryItems } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { InputError } from '../../sim-core/input-error';
import { parseLitmus } from '../../sim-core/litmus/parse';
import { LitmusSuite } from '../../sim-core/litmus/suite';
import { itWithShared, LIBRARY } from '../support/paths';
import { script, simulate } from '../support/simulate';
import { IS_THOROUGH } from '../support/tools';

const own = (name) => join(LIBRARY, 'litmus', `${name}.litmus`);

function suiteOn(protocol, { constants = {}, texts = {}, ...options } = {}) {
  const files = new NodeFiles(LIBRARY, new Map(Object.entries(texts)));
  const subject = { protocol: findFile(files, 'protocol', protocol, '.'), constants };
  return new LitmusSuite(files, subject, { memory: 'tso', ...options });
}

const ofText = (text, protocol = 'mesi', options = {}) =>
  suiteOn(protocol, { ...options, texts: { '/nowhere/t.litmus': text } }).run('/nowhere/t.litmus');

const INTEL = `X86 SB+xchgs
"In Intel's syntax"
{ x=0; y=5; 0:EAX=1; }
 P0           | P1                ;
 XCHG [x],EAX | MOV EAX,$1        ; (* a comment; with a semicolon *)
 MOV EBX,[y]  | LOCK XCHG [y],EAX ;
              | MOV EBX,[x]       ;
locations [1:EAX; x;]
~exists (0:EBX=5 /\\ 1:EBX=0)
`;

describe('a litmus test', function () {
  this.timeout(300_000);

  for (const protocol of ['mesi', 'msi-directory'])
    itWithShared('litmus', `has the published observation and states, on ${protocol}`, (folder) => {
      const rows = readFileSync(join(folder, 'expected.csv'), 'utf8')
        .trim()
        .split(/\r?\n/)
        .slice(1);
      const sample = rows
        .filter((_, at) => IS_THOROUGH || at % 8 === 0)
        .map((row) => row.split(','));
      const suites = ['sc', 'tso'].map((memory) => suiteOn(protocol, { memory }));
      for (const [file, ...expected] of sample) {
        const results = suites.map((suite) => suite.run(join(folder, file)).result);
        assert.deepEqual(
          results.flatMap(({ observation, states }) => [observation, String(states)]),
          expected,
          file,
        );
        assert.deepEqual(
          results.map(({ verdict }) => verdict),
          ['ok', 'ok'],
          file,
        );
      }
    });

  it('is printed as herd prints it', () =>
    assert.deepEqual(ofText(INTEL).report, [
      'Test SB+xchgs Forbidden',
      'States 3',
      '0:EBX=1; 1:EAX=5; 1:EBX=0; [x]=1;',
      '0:EBX=1; 1:EAX=5; 1:EBX=1; [x]=1;',
      '0:EBX=5; 1:EAX=5; 1:EBX=1; [x]=1;',
      'Ok',
      'Witnesses',
      'Positive: 3 Negative: 0',
      'Condition ~exists (0:EBX=5 /\\ 1:EBX=0)',
      'Observation SB+xchgs Never 0 3',
    ]));

  it('has exchanges that are atomic, over a directory too', () => {
    const text =
      'X86_64 T\n{ 0:rax=1; 1:rax=2; }\nP0 | P1;\nxchgl %eax,(x) | xchgl %eax,(x);\nexists (0:rax=0 /\\ 1:rax=0)';
    assert.deepEqual(ofText(text, 'mesi-two-level').result.outcomes, [
      '0:rax=0; 1:rax=1;',
      '0:rax=2; 1:rax=0;',
    ]);
  });

  it('sees the orders that each memory model gives up', () => {
    const observed = (memory) =>
      ['sb', 'mp', 'lb', 'sb-fenced', 'mp-fenced']
        .map((name) => suiteOn('stache', { memory }).run(own(name)).result.observation[0])
        .join('');
    assert.deepEqual(['sc', 'tso', 'pso'].map(observed), ['nnnnn', 'snnnn', 'ssnnn']);
  });

  for (const [protocol, test, cure, curedTest, constants] of [
    ['unacknowledged-write', 'mp', 'unacknowledged-write', 'mp', { FIXED: true }],
    ['stache-buffered', 'mp', 'stache-buffered', 'mp-fenced'],
    ['update', 'wrc-fenced', 'update-fenced', 'wrc-fenced'],
  ])
    it(`catches ${protocol} in ${test}, with a witness that fails until it is cured`, () => {
      const { result, witness } = suiteOn(protocol).run(own(test));
      assert.deepEqual([result.verdict, result.forbidden.length], ['forbidden', 1]);
      assert.equal(simulate(witness).failure.kind, 'forbidden');
      assert.equal(suiteOn(cure, { constants }).run(own(curedTest)).result.verdict, 'ok');
      if (constants)
        assert.equal(simulate(`constants: { FIXED: true }\n${witness}`).failure, undefined);
    });

  it('loses the weak order when both locations share a block', () =>
    assert.equal(
      suiteOn('stache-buffered', { oneBlock: true }).run(own('mp')).result.observation,
      'never',
    ));

  it('has a witness that replays from its initial values', () => {
    const { failure, output } = simulate(ofText(INTEL, 'msi-directory').witness);
    assert.deepEqual([failure, output], [undefined, undefined]);
  });

  it('is incomplete, and never passed, beyond its budget', () => {
    const { verdict, observation } = suiteOn('msi-directory', { maxStates: 50 }).run(
      own('iriw'),
    ).result;
    assert.deepEqual([verdict, observation], ['incomplete', 'incomplete']);
  });

  for (const [before, after, line, expected] of [
    [
      'MOV EBX,[y] ',
      'ADD EBX,$1  ',
      6,
      /'ADD EBX,\$1' is not supported. A test may use mov, xchg and mfence/,
    ],
    ['MOV EBX,[y] ', 'MOV EBX,[EAX]', 6, /name the location itself/],
    ['MOV EBX,[y] ', 'MOV [x],[y]', 6, /do not go together/],
    ['| MOV EBX,[x] ', 'MOV EBX,[x] ', 7, /a column for each of the 2 threads/],
    ['X86', 'AArch64', 1, /No other architecture/],
    ['1:EBX=0)', '2:EBX=0)', 9, /There is no thread 2/],
    ['y=5', 'y=-5', 3, /whole number from 0/],
    ['y=5', 'Y=5', 3, /No thread uses 'Y'. Did you mean 'y'/],
    ['1:EBX=0)', 'X=0)', 9, /No thread uses 'X'. Did you mean 'x'/],
    ['semicolon *)', 'no end', 5, /comment is never closed/],
  ])
    it(`is refused, at its line, for ${after.trim()}`, () =>
      assert.throws(
        () => ofText(INTEL.replace(before, after)),
        (error) => expected.test(error.message) && error.place.line === line,
      ));

  it('means the same with other line ends, and in lower case', () => {
    const { outcomes } = ofText(INTEL).result;
    assert.deepEqual(ofText(INTEL.replaceAll('\n', '\r\n')).result.outcomes, outcomes);
    assert.equal(ofText(INTEL.toLowerCase().replaceAll('\n', '\r')).result.states, outcomes.length);
  });

  it('may have its types in capitals', () => {
    const { initial } = parseLitmus(new SourceFile('t', INTEL.replace('y=5', 'UINT64_T y = 5')));
    assert.deepEqual(initial[1], { cell: { name: 'y', label: '[y]' }, value: 5 });
  });

  it('is read up to each limit, and refused past it', () => {
    const each = (count, item, between) =>
      Array.from({ length: count }, (_, at) => item(at)).join(between);
    for (const [limit, bodyWith, message] of [
      // The first two lines and `P0;` make 12 characters.
      [65_536, (count) => `P0;${'\n'.repeat(count - 13)};`, /at most 65,536 characters/],
      [8, (count) => `${each(count, (at) => `P${at}`, '|')};`, /at most 8 threads/],
      [32, (count) => `P0|P1;${'mfence|; |mfence;'.repeat(count)}`, /at most 32 instructions/],
      [8, (count) => `P0;${each(count, (at) => `mov [x${at}],1;`, '')}`, /at most 8 locations/],
      [200, (count) => `P0; exists ${'~'.repeat(count)}true`, /at most 200 deep/],
    ]) {
      const parse = (count) => parseLitmus(new SourceFile('t', `X86 T\n{}\n${bodyWith(count)}`));
      assert.equal(parse(limit).name, 'T');
      assert.throws(() => parse(limit + 1), message);
    }
  });

  it('is read or refused, however it is damaged', () => {
    const damage = fc.tuple(fc.nat(INTEL.length), fc.nat(6), fc.string({ maxLength: 3 }));
    const property = fc.property(damage, ([at, length, text]) => {
      try {
        return (
          parseLitmus(new SourceFile('t', INTEL.slice(0, at) + text + INTEL.slice(at + length)))
            .threads.length > 0
        );
      } catch (error) {
        return error instanceof InputError && error.place !== undefined;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it("finds no forbidden outcome in the library's suite, on stache", () => {
    const suite = suiteOn('stache');
    for (const { path } of libraryItems(new NodeFiles(LIBRARY), 'litmus'))
      assert.deepEqual(
        [suite.run(path).result.verdict, suite.run(path).result.unseen],
        ['ok', []],
        path,
      );
  });
});

describe("a windowed processor's load", () => {
  for (const model of ['blocking', 'windowed'])
    it(`reads what the protocol gives, and not the last value written: ${model}`, () => {
      // Under lcm, a write is private until the next barrier.
      const workload = script(
        { node: 1, write: 0, value: 7 },
        { node: 2, computeCycles: 2000 },
        { node: 2, read: 0, expect: 0 },
      );
      const scenario = { protocol: 'lcm', machine: { nodes: 3, processor: { model } }, workload };
      assert.equal(simulate(scenario).failure, undefined);
      workload.steps[2].expect = 7;
      assert.match(simulate(scenario).failure.description, /returned 0, but the script expects 7/);
    });
});
