import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../../compiler/compile';
import { findAsymmetry } from '../../compiler/ir/symmetry';
import { SourceFile } from '../../compiler/source';
import { ATOMICS } from '../support/atomics';
import { LIBRARY } from '../support/paths';
import { edit, libraryProtocol, lineOf, script, simulate, simulateWell } from '../support/simulate';
import { HEADER, tinyProtocol } from '../support/tiny-protocol';
import { compiled, verified } from '../support/verify';

const example = (name) => readFileSync(join(LIBRARY, 'examples', `${name}.tea`), 'utf8');
const extending = (base, name, declarations, bodies = '') =>
  `Import "${base}"; Protocol P Extends ${name} Begin ${declarations} End; ${bodies}`;
const errorsIn = (text) =>
  compile(new SourceFile('p.tea', text)).diagnostics.map((it) => `${it.code}: ${it.message}`);
const runOf = (text, steps, more = {}) =>
  simulate(
    {
      protocol: 'p.tea',
      machine: { nodes: 3 },
      timing: 'atomic',
      workload: script(...steps),
      ...more,
    },
    { 'p.tea': text },
  );

describe('an invariant', () => {
  const ownerIs = (test) =>
    extending(
      'fullmap',
      'FullMap',
      `Invariant Owned Begin For n In AllNodes Do Assert(${test}); End; End;`,
    );

  it("reads every controller's state", () => {
    assert.equal(
      verified(ownerIs('n.State != Cache_Dirty Or State != Dir_Clean'), { nodes: 3 }).verdict,
      'ok',
    );
    // The directory is dirty as soon as it answers, which is a step before the cache knows.
    const { verdict, trace, failure } = verified(
      ownerIs('State != Dir_Dirty Or owner.State = Cache_Dirty'),
    );
    assert.deepEqual([verdict, trace.length, failure.kind], ['coherence', 2, 'coherence']);
  });

  const counting = (limit) =>
    extending(
      'msi',
      'MSI',
      `Var snooped : 0..2; Invariant Few Var sum : INT; Begin For n In AllNodes Do sum := sum + n.snooped; End; Assert(sum <= ${limit}); End;`,
      `State P.Shared {} Begin Message BUS_READ ${HEADER} Begin If snooped < 2 Then snooped := snooped + 1; Endif; End; End;`,
    );

  it("reads every controller's variables", () =>
    assert.deepEqual(
      [3, 4].map((limit) => verified(counting(limit)).verdict),
      ['coherence', 'ok'],
    ));

  it('is checked in a run that asks for it, and sees a cache that has never met the block', () => {
    const steps = [0, 1, 2].map((node) => ({ node, read: 0 }));
    // Node 0 snoops two reads and node 1 snoops one.
    assert.equal(runOf(counting(2), steps).failure, undefined);
    assert.equal(runOf(counting(3), steps, { checkInvariants: true }).failure, undefined);
    assert.match(
      runOf(counting(2), steps, { checkInvariants: true }).failure.description,
      /The invariant Few does not hold/,
    );
  });

  it('is the only place from which another controller can be seen', () => {
    assert.match(
      errorsIn(tinyProtocol({ declarations: 'Var x : INT;', body: 'x := src.x;' }))[0],
      /^misplaced: 'src.x' belongs in an invariant/,
    );
    assert.match(
      errorsIn(
        tinyProtocol({
          declarations: 'Var count : INT; Invariant I Begin Assert(MyNode.cuont = 0); End;',
        }),
      )[0],
      /no variable 'cuont'. Did you mean 'count'/,
    );
  });
});

describe('a ghost', () => {
  const text = example('store-conditional');

  it('catches a store-conditional that succeeds after a remote write, in the checker and in a run', () => {
    const { verdict, trace, failure } = verified(text);
    assert.deepEqual(
      [verdict, trace.map((it) => it.operation ?? it.action), failure.location.line],
      ['error', ['LOAD_LINKED', 'EVICT', 'write', 'STORE_CONDITIONAL'], lineOf(text, 'Assert(')],
    );
    const steps = [
      { node: 0, operation: 'LOAD_LINKED', address: 0 },
      { node: 0, operation: 'EVICT', address: 0 },
      { node: 1, write: 0 },
      { node: 0, operation: 'STORE_CONDITIONAL', address: 0, arguments: [5], expect: 0 },
    ];
    assert.match(runOf(text, steps).failure.description, /another node has written/);
    assert.equal(runOf(text, steps, { constants: { FIXED: true } }).failure, undefined);
    assert.equal(verified(text, { nodes: 3, constants: { FIXED: true } }).verdict, 'ok');
  });

  it('is one for each block, shared by controllers that a network parts, and is renamed with the nodes', () => {
    const lender = (test) =>
      edit(
        edit(
          example('lend'),
          'Protocol',
          'Var holder',
          `Ghost granted : NODE; Invariant I Begin Assert(${test}); End; Var holder`,
        ),
        'Message GRANT',
        'WakeUp',
        'granted := MyNode; WakeUp',
      );
    const right = lender('granted = NoNode Or granted = holder Or granted.State = Absent');
    const [full, reduced] = [false, true].map((symmetry) =>
      verified(right, { blocks: 2, symmetry }),
    );
    assert.deepEqual([full.verdict, reduced.verdict, reduced.symmetry], ['ok', 'ok', 2 * 2]);
    assert.equal(verified(lender('granted = holder')).verdict, 'coherence');
  });

  const haunted = (body) =>
    errorsIn(
      tinyProtocol({
        declarations: `Ghost g : INT; Var v : INT; Function Peek : INT Begin Return g; End;
          Procedure Put(Var a : INT) Begin a := 1; End; Procedure Note Begin g := v; v := 1; End;`,
        locals: 'Var t : INT;',
        body,
      }),
    );

  for (const body of [
    'g := g + v;',
    't := Peek; Assert(t > 0);',
    'If g > 0 Then Print(g); Put(g); Endif;',
    'Note();',
    'For i In 1..g Do t := i; End;',
  ])
    it(`may be used in '${body}'`, () => assert.deepEqual(haunted(body), []));

  for (const body of [
    'v := g;',
    't := g; v := t;',
    'v := Peek;',
    'If g > 0 Then Exit; Endif;',
    'If g > 0 Then Note(); Endif;',
    'If g > 0 Then Put(v); Endif;',
    'g := Choose(2);',
    'While v < 2 Do v := v + t; t := g; End;',
  ])
    it(`may not steer the protocol, as in '${body}'`, () =>
      assert.match(haunted(body)[0], /^ghost-effect: This depends on the ghost 'g'/));
});

describe('a declared operation', () => {
  it('catches a DMA read that ignores the owner, in the checker and in a run', () => {
    const text = example('dma-read');
    const { verdict, trace, failure } = verified(text);
    // Three steps to write, and three to read.
    assert.deepEqual([verdict, trace.length, failure.kind], ['stale-data', 6, 'stale-data']);
    const steps = [
      { node: 0, write: 4, value: 7 },
      { node: 1, operation: 'DMA_READ', address: 4 },
    ];
    assert.match(
      runOf(text, steps).failure.description,
      /Node 1's DMA_READ answered 0, but can only have found 7/,
    );
    assert.equal(runOf(text, steps, { constants: { FIXED: true } }).failure, undefined);
  });

  it('may answer a value that was overwritten while the answer was on its way', () =>
    assert.equal(verified(example('dma-read'), { constants: { FIXED: true } }).verdict, 'ok'));

  it('is right where the home performs each kind in one step', () =>
    assert.equal(verified(ATOMICS, { words: 1 }).verdict, 'ok'));

  const MISTAKES = {
    'an answer of the new value': ['stale-data', 'DONE, id, old', 'DONE, id, new'],
    'a store that is left out': ['lost-data', 'CommitWord(id, word, new);', ''],
    'a store of the wrong value': ['error', 'old + 1', 'old'],
    'a store that is made twice': [
      'error',
      'CommitWord(id, word, new);',
      'CommitWord(id, word, new); CommitWord(id, word, new);',
    ],
    'a swap that ignores its condition': ['error', 'kind = SWAP_IF And old != value', 'False'],
    'no answer': ['deadlock', 'Answer(id, value);', ''],
    'a state that cannot serve it': ['unhandled', 'Atomics.Absent, Present', 'Atomics.Absent'],
  };
  for (const [title, [kind, before, after]] of Object.entries(MISTAKES))
    it(`fails for ${title}`, () => {
      const { verdict, failure } = verified(edit(ATOMICS, 'State Atomics', before, after), {
        words: 1,
      });
      assert.deepEqual([verdict, failure.kind], [kind, kind]);
    });

  it('fails if two test-and-sets both win', () => {
    const text = `Protocol P Begin
        State Idle {} Initial Cache; State Memory {} Initial Directory;
        Operation TEST_AND_SET Loads Stores 1; Message TEST; Message FOUND, SET, DONE (old : INT);
      End;
      State P.Idle {} Begin
        Message TEST_AND_SET ${HEADER} Begin Send(src, TEST, id); End;
        Message FOUND ${HEADER.replace(')', '; old : INT)')} Begin Send(src, SET, id, old); End;
        Message DONE ${HEADER.replace(')', '; old : INT)')} Begin Answer(id, old); End;
      End;
      State P.Memory {} Begin
        Message TEST ${HEADER} Begin Send(src, FOUND, id, GetWord(id, 0)); End;
        Message SET ${HEADER.replace(')', '; old : INT)')} Begin CommitWord(id, 0, 1); Send(src, DONE, id, old); End;
      End;`;
    const race = (node) =>
      runOf(text, [{ node, operation: 'TEST_AND_SET', address: 0 }], { timing: 'timed' }).failure;
    assert.equal(race([1]), undefined);
    assert.match(race([1, 2]).description, /TEST_AND_SET answered 0, but can only have found 1/);
  });

  it('counts right when sixteen nodes add at once', () => {
    const steps = [
      {
        repeat: 20,
        steps: [
          { operation: 'INCREMENT', address: 0 },
          { operation: 'PEEK', address: 0 },
          { read: 0 },
        ],
      },
      'barrier',
      { node: 0, read: 0, expect: 16 * 20 },
    ];
    simulateWell({ protocol: 'p.tea', workload: script(...steps) }, { 'p.tea': ATOMICS });
  });

  it("holds Stache's compare-and-swap to its answer", () =>
    assert.equal(
      verified(
        edit(
          libraryProtocol('stache-cas'),
          'Procedure Swap',
          'CAS_RESPONSE, old',
          'CAS_RESPONSE, expected',
        ),
        { words: 1 },
      ).verdict,
      'lost-data',
    ));

  it('is a formula of its arguments alone', () =>
    assert.match(
      errorsIn(tinyProtocol({ declarations: 'Var v : INT; Operation PUT Stores v;' }))[0],
      /^misplaced: This may use only constants/,
    ));
});

describe('symmetry can be shown', () => {
  const reasonFor = (body) =>
    findAsymmetry(
      compiled(
        tinyProtocol({
          declarations:
            'Var set : NODESET; Var count : INT; Var last : NODE; Var marks : Array [NODE] Of INT;',
          body,
        }),
      ).program,
    )?.reason;

  for (const body of [
    'For n In set Do Send(n, PING, id); count := count + 1; Remove(set, n); End;',
    'For n In set Do marks[n] := marks[n] + 1; End; Print(NodeNumber(src));',
    'For n In set Do If marks[n] > 0 Then count := 1; Endif; End;',
    'If False Then last := NodeAt(0); Endif;',
  ])
    it(`for '${body}'`, () => assert.equal(reasonFor(body), undefined));

  for (const body of [
    'For n In set Do last := n; End;',
    'For n In set Do count := count + 1; marks[n] := count; End;',
    'For n In set Do If Count(set) > 1 Then Remove(set, n); Endif; End;',
    'For n In set Do If marks[n] > 0 Then count := 1; Else count := 2; Endif; End;',
    'For n In set Do marks[src] := marks[n]; End;',
    'count := NodeNumber(src);',
  ])
    it(`not for '${body}'`, () => assert.ok(reasonFor(body)));
});
