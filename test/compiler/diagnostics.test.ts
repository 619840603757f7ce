import assert from 'node:assert/strict';
import { compile } from '../../compiler/compile';
import { SourceFile } from '../../compiler/source';
import { HEADER, tinyProtocol } from '../support/tiny-protocol';

/** Each mistake is marked «like this», and must be reported there, once, with the given words. */
function check(source, ...expected) {
  const marked = typeof source === 'string' ? source : tinyProtocol(source);
  const text = marked.replace(/[«»]/g, '');
  const { diagnostics, program } = compile(new SourceFile('p.tea', text));
  const remarked = diagnostics
    .flatMap(({ span }) => [
      [span.start, '«'],
      [span.end, '»'],
    ])
    .reduceRight((it, [at, mark]) => it.slice(0, at) + mark + it.slice(at), text);
  const said = diagnostics.map((it) => `${it.code}: ${it.message}`);
  const markedLines = (it) => it.split('\n').filter((line) => /[«»]/.test(line));
  assert.deepEqual(markedLines(remarked), markedLines(marked), said.join('\n'));
  said.forEach((it, at) => assert.match(it, expected[at]));
  assert.equal(program === undefined, expected.length > 0);
}

describe('diagnostics', () => {
  describe('of names', () => {
    it('suggests the nearest state', () =>
      check({ body: 'SetState(info, «Fetchng»{});' }, /unknown-name.*Did you mean 'Fetching'/));
    it('suggests the nearest message', () =>
      check({ body: 'Send(src, «PINGG», id);' }, /Unknown message.*'PING'/));
    it('minds the case of names, but not of keywords', () =>
      check({ body: 'IF (TRUE) then WakeUp(«Id»); ENDIF;' }, /Did you mean 'id'/));
    it('lets a name hide a built-in or a later keyword', () =>
      check({
        declarations: 'Var Count, Cache, Home, Import, Array, Of, Elsif : INT;',
        body: 'Count := Cache + Home + Import + Array + Of; Elsif := 1;',
      }));
    it('refuses a name declared twice', () =>
      check({ declarations: 'Var a : INT; Var «a» : BOOL;' }, /duplicate-name.*on line 9/));
    it('refuses a second handler for a message', () =>
      check(
        {
          declarations: 'State S {};',
          states: `State P.S {} Begin Message PING ${HEADER} Begin End; Message PONG, «PING» ${HEADER} Begin End; End;`,
        },
        /duplicate-handler/,
      ));
    it('refuses a state with no body', () =>
      check({ declarations: 'State «Lost» {};' }, /undefined-state/));
    it('needs a start for the cache and for the home', () =>
      check(
        'Protocol «P» Begin State A {} Initial Cache; End; State P.A {} Begin End;',
        /'Initial Directory' or 'Initial Home'/,
      ));
  });

  describe('of types', () => {
    it('checks assignments', () =>
      check({ locals: 'Var n : NODE;', body: 'n := «3»;' }, /type-mismatch.*NODE.*INT/));
    it('checks conditions', () => check({ body: 'If «1 + 2» Then Endif;' }, /BOOL/));
    it('checks payloads', () =>
      check(
        {
          declarations: 'Message ACKS (count : INT);',
          body: 'Send(src, «ACKS», id); Send(src, ACKS, id, «True»);',
        },
        /argument-count/,
        /type-mismatch/,
      ));
    it("checks a handler's parameters against the payload", () =>
      check(
        {
          declarations: 'State S {}; Message ACKS (count : INT);',
          states: `State P.S {} Begin Message «ACKS» ${HEADER} Begin End; End;`,
        },
        /count : INT/,
      ));
    it('checks the arguments of a state', () =>
      check({ body: 'SetState(info, «Waiting»{});' }, /argument-count/));
    it('checks constant indexes', () =>
      check({ locals: 'Var a : Array [1..3] Of INT;', body: 'a[«4»] := 0;' }, /out-of-range/));
    it('refuses to send a fault', () =>
      check({ body: 'Send(src, «RD_FAULT», id);' }, /raised by the machine/));
    it('refuses to assign a constant', () =>
      check({ declarations: 'Const N := 1;', body: '«N» := 2;' }, /not-assignable/));
    it('reports one mistake once', () =>
      check({ locals: 'Var n : INT;', body: 'n := «missing» * 2 + n;' }, /unknown-name/));
  });

  describe('of routines', () => {
    it('refuses recursion', () =>
      check({ declarations: 'Procedure A() Begin «A()»; End;' }, /recursion/));
    it('refuses Suspend', () =>
      check({ declarations: 'Procedure A() Begin «Suspend(L, Waiting{L})»; End;' }, /misplaced/));
  });

  describe('of interconnects', () => {
    it('refuses a bus in a directory protocol', () =>
      check({ body: '«Broadcast(PING, id)»;' }, /needs a bus/));
    it('refuses a network in a bus protocol', () =>
      check(
        `Protocol P Begin State S {} Initial Bus; Message M; End; State P.S {} Begin Message M ${HEADER} Begin «Send(src, M, id)»; End; End;`,
        /Use Broadcast/,
      ));
  });

  describe('of syntax', () => {
    it('points just past a statement that lacks its semicolon', () =>
      check({ body: 'WakeUp(id«)»\n WakeUp(id);' }, /syntax.*';'/));
    it('points at the opening of an unclosed block', () =>
      check({ body: '«If» (True) Then' }, /syntax.*Endif/));
    it('tells by indentation which block lacks its End', () =>
      check(
        {
          declarations: 'State S {};',
          states: `State P.S {}\nBegin\n  Message default ${HEADER}\n  «Begin»\nEnd;`,
        },
        /never closed/,
      ));
    it('goes on to the mistakes in other handlers', () =>
      check(
        {
          declarations: 'State S {};',
          body: 'WakeUp(id +«)»;',
          states: `State P.S {} Begin Message PING ${HEADER} Begin «Wake»(id); End; End;`,
        },
        /syntax/,
        /unknown-name/,
      ));
  });
});
