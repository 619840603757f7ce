import assert from 'node:assert/strict';
import { preparation } from '../support/simulate';
import { outputOf, PAUSE, tinyProtocol } from '../support/tiny-protocol';

function check(parts, ...expected) {
  assert.deepEqual(outputOf(parts), expected);
}

describe('compiled handlers', () => {
  it('follow the precedence of operators, and divide towards zero', () =>
    check(
      {
        locals: 'Var a : INT;',
        body: 'a := -7; Print(1 + 2 * a, a / 2, a % 2, a < 0 And Not a = 1 Or False);',
      },
      '-13 -3 -1 True',
    ));

  it('wrap at 32 bits', () =>
    check(
      { locals: 'Var a : INT;', body: 'a := 2147483647; Print(a + 1, a * a);' },
      '-2147483648 1',
    ));

  it('start variables empty', () =>
    check(
      {
        declarations: 'Var i : INT; Var s : NODESET;',
        locals: 'Var b : BOOL; n : NODE;',
        body: 'Print(i, b, n, s);',
      },
      '0 False NoNode {}',
    ));

  it('know their place', () =>
    check(
      { body: 'Print("%s at %d: %s from %d", id, MyNode, Msg_To_Str(MessageTag), HomeNode(id));' },
      '0x2040 at 1: RD_FAULT from 2',
    ));

  it("tell a directory from its node's cache", () =>
    check(
      { body: 'Print(HomeNode(id) = NodeAt(2), NodeNumber(HomeNode(id)), src = HomeNode(id));' },
      'False 2 True',
    ));

  it('loop over a set in ascending order, on a machine of any size', () => {
    const body =
      'Add(s, NodeAt(1023)); Add(s, NodeAt(31)); Add(s, NodeAt(32)); Add(s, NodeAt(5)); Remove(s, NodeAt(5)); For n In s Do Print(n); End; Print(Count(s), Count(AllNodes));';
    assert.deepEqual(outputOf({ locals: 'Var s : NODESET;', body }, { machine: { nodes: 1024 } }), [
      '31',
      '32',
      '1023',
      '3 1024',
    ]);
  });

  it("keep a loop's own variable to the loop", () =>
    check(
      {
        declarations: 'Var n : INT;',
        body: 'n := 7; For n In 1..2 Do For n In AllNodes Do End; Print(n); End; Print(n);',
      },
      ...['1', '2', '7'],
    ));

  it('loop up to the largest integer', () =>
    check(
      { body: 'For i In 2147483646..2147483647 Do Print("%5d %x", i % 10, i); End;' },
      '6 7ffffffe',
      '7 7fffffff',
    ));

  it('let a constant name a message', () =>
    check(
      {
        declarations: 'Const ASK := PING;',
        body: 'Send(src, ASK); Suspend(L, Waiting{L}); Print(ASK);',
      },
      'PING',
    ));

  it('have enumerations, and arrays that copy by value', () =>
    check(
      {
        declarations:
          'Type Colour = (Red, Green); Type Table = Array [Colour] Of Array [1..2] Of INT; Var t : Table;',
        locals: 'Var u : Table;',
        body: 't[Green][2] := 5; u := t; u[Red][1] := 1; Print(t, u, t = u, Green);',
      },
      '[[0, 0], [0, 5]] [[1, 0], [0, 5]] False Green',
    ));

  it('call routines, by value and by reference', () =>
    check(
      {
        prelude: `Module M Begin
          Function Only(n : NODE) : NODESET Var s : NODESET; Begin Add(s, n); Return s; End;
          Procedure Bump(Var a : INT; b : INT) Begin b := b + 1; a := a + b; End;
        End;`,
        locals: 'Var x, y : INT;',
        body: 'Bump(x, y); Bump(x, 10); Print(x, y, Only(NodeAt(0)), Only(NodeAt(3)));',
      },
      '12 0 {0} {3}',
    ));

  it("accept both of the paper's spellings", () =>
    check(
      {
        declarations: 'State Other (C : CONT; n : INT) Transient;',
        body: 'Send(src; PING; id); Suspend(L, Other(L; 4)); Print("back"); State := Idle;',
        states:
          'State P.Other (C : CONT; n : INT) Begin Message PONG (id : ID; Var info : INFO; src : NODE) Begin Print(n); If (n = 0) Then exit; Endif; Resume(C); End; End;',
      },
      '4',
      'back',
    ));

  it('keep a string as text, whatever is in it', () =>
    check({ body: 'Print("\\"); throw 1; // ${x} `");' }, '"); throw 1; // ${x} `'));

  describe('with Suspend', () => {
    it('resume inside nested loops and branches', () =>
      check(
        {
          locals: 'Var s : NODESET; i : INT;',
          body: `Add(s, NodeAt(0)); Add(s, NodeAt(3));
            For n In s Do
              i := 0;
              While (i < 2) Do
                If (i = 1) Then ${PAUSE} Print("late", n); Else Print("early", n); ${PAUSE} Endif;
                i := i + 1;
              End;
            End;
            Print("done", i);`,
        },
        ...['early 0', 'late 0', 'early 3', 'late 3', 'done 2'],
      ));

    it('keep arrays, and the sender of the first event', () =>
      check(
        {
          locals: 'Var a : Array [0..2] Of INT;',
          body: `For i In 0..2 Do a[i] := i * i; ${PAUSE} End; Print(a, src);`,
        },
        '[0, 1, 4] 2',
      ));

    it('nest, and do not come back from Resume', () =>
      check(
        {
          declarations: 'State Outer {K : CONT} Transient;',
          body: 'Send(src, PING, id); Suspend(L, Outer{L}); Print("first");',
          states: `State P.Outer {K : CONT} Begin Message PONG (id : ID; Var info : INFO; src : NODE)
            Begin ${PAUSE} Print("second"); Resume(K); Print("never"); End; End;`,
        },
        'second',
        'first',
      ));

    it('refuse a second Resume', () =>
      check(
        { declarations: 'Var k : CONT;', body: `${PAUSE} k := L; Resume(k);` },
        'error: This continuation has already been resumed.',
      ));
  });

  describe('fail', () => {
    const cases = {
      'Error("%d is bad", 3);': '3 is bad',
      'Assert(i > 0);': 'Assertion failed: i > 0',
      'i := 1 / i;': 'Division by zero.',
      'a[i + 3] := 1;': '3 is outside 0..2.',
      'Send(NoNode, PING, id);': 'PING is sent to NoNode.',
      'Send(src, MessageTag, id);': 'RD_FAULT is raised by the machine, and cannot be sent.',
      'RecvData(id, Blk_Validate_RO);':
        "RecvData needs the block's bytes, but this RD_FAULT carries none.",
      'AccessChange(id, Blk_Upgrade_RW);':
        'Blk_Upgrade_RW needs the tag to be ReadOnly, but it is Invalid.',
      'While (True) Do End;': 'This does not seem to end: the handler has looped 10,000,000 times.',
    };
    for (const [body, message] of Object.entries(cases)) {
      it(`on ${body}`, () =>
        check({ locals: 'Var i : INT; a : Array [0..2] Of INT;', body }, `error: ${message}`));
    }
  });

  describe('with constants', () => {
    const parts = {
      prelude: 'Import "sizes.tea";',
      declarations:
        'Type Mode = (Slow, Fast); Const MODE := Slow; Var a : Array [1..TWICE] Of BOOL;',
      body: 'Print(MODE, a);',
    };
    const others = { 'sizes.tea': 'Module Sizes Begin Const N := 1; Const TWICE := 2 * N; End;' };

    it('take their declared values', () =>
      assert.deepEqual(outputOf(parts, {}, others), ['Slow [False, False]']));

    it("take a scenario's, in imported modules too", () =>
      assert.deepEqual(outputOf(parts, { constants: { N: 2, MODE: 'Fast' } }, others), [
        'Fast [False, False, False, False]',
      ]));

    it('refuse a wrong name or value', () => {
      const scenario = {
        protocol: 'p.tea',
        constants: { MODE: 3, TWISE: 1 },
        workload: { kind: 'random' },
      };
      const { scenarioDiagnostics } = preparation(scenario, {
        ...others,
        'p.tea': tinyProtocol(parts),
      });
      assert.deepEqual(
        scenarioDiagnostics.map((it) => it.message),
        [
          "'MODE' must be one of Slow, Fast, not 3.",
          "The protocol has no constant 'TWISE'. Did you mean 'TWICE'?",
        ],
      );
    });
  });
});
