import assert from 'node:assert/strict';
import { compile } from '../../compiler/compile';
import { SourceFile } from '../../compiler/source';
import { HEADER } from '../support/tiny-protocol';
import { accesses, simulateWell } from '../support/simulate';

const BASE = `Protocol Base Begin
  Const N := 1;
  State A {} Initial Cache; State B {}; State Home {} Initial Directory;
  Procedure Say Begin Print("base", N); End;
End;
State Base.A, B {} Begin
  Message RD_FAULT, WR_FAULT ${HEADER} Begin Say(); Print(MessageTag); SetWord(id, 0, 0); AccessChange(id, Blk_Validate_RW); WakeUp(id); End;
End;
State Base.Home {} Begin End;`;

const printed = (text, steps = '1 r 0, 1 w 64') =>
  simulateWell(
    { protocol: 'p.tea', timing: 'atomic', workload: accesses(steps) },
    { 'p.tea': text, 'base.tea': BASE },
  ).output.lines.map((it) => it.text);
const extending = (declarations, bodies = '') =>
  `Import "base.tea"; Protocol P Extends Base Begin ${declarations} End; ${bodies}`;
const WRITING = `Begin Message WR_FAULT ${HEADER} Begin Print("own"); CompleteWrite(id); End; End;`;

describe('a protocol that extends another', () => {
  it('has its constants and routines used by the inherited code', () => {
    assert.equal(printed(extending('Const N := 2;'))[0], 'base 2');
    assert.equal(printed(extending('Procedure Say Begin Print("own"); End;'))[0], 'own');
  });

  it('takes over only the events that it names', () =>
    assert.deepEqual(printed(extending('', `State P.A {} ${WRITING}`)), [
      'base 1',
      'RD_FAULT',
      'own',
    ]));

  it('must import it', () =>
    assert.equal(
      compile(new SourceFile('p.tea', 'Protocol P Extends Base Begin End;')).diagnostics[0].message,
      "No imported file holds the protocol 'Base'.",
    ));
});

describe('a body for several states', () => {
  it("gives way to a state's own", () =>
    assert.deepEqual(printed(`${BASE} State Base.A {} ${WRITING}`), ['base 1', 'RD_FAULT', 'own']));

  it('has each mistake reported once', () =>
    assert.equal(
      compile(new SourceFile('p.tea', BASE.replace('WakeUp', 'Wake'))).diagnostics.length,
      1,
    ));
});
