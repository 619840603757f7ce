import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { compile } from '../../compiler/compile';
import { applyEdits, fixesOf } from '../../compiler/fixes';
import { SourceFile } from '../../compiler/source';
import { allDiagnostics } from '../../compiler/warnings/warnings';
import { importResolver } from '../../sim-core/host/library';
import { filesBelow } from '../../sim-core/host/node-disk';
import { NodeFiles } from '../../sim-core/host/node-files';
import { assertMarks, sketch, unmarked } from '../support/annotated';
import { itWithShared, LIBRARY } from '../support/paths';
import { edit, libraryProtocol } from '../support/simulate';
import { HEADER } from '../support/tiny-protocol';

const resolveImport = importResolver(new NodeFiles(LIBRARY));
const diagnose = (text) =>
  allDiagnostics(compile(new SourceFile('p.tea', text), { resolveImport }));
const said = (text) => diagnose(text).map((it) => `${it.code}: ${it.message}`);

/** One mistake, marked «like this». Each fix named must leave the protocol with none. */
function check(marked, expected, ...fixes) {
  const text = unmarked(marked);
  const found = diagnose(text);
  assertMarks(
    marked,
    found.map((it) => it.span),
    said(text).join('\n'),
  );
  if (expected) assert.match(said(text).join('\n'), expected);
  for (const title of fixes) {
    const fix = found[0].fixes.find((it) => title.test(it.title));
    assert.ok(fix, `${title} among ${found[0].fixes.map((it) => it.title)}`);
    assert.deepEqual(said(applyEdits(text, fix.edits)), [], applyEdits(text, fix.edits));
  }
}

/** A clean protocol, whose parts a case replaces. */
function lending({
  messages = 'Message GET, DATA',
  fault = 'RD_FAULT -> Send(src, GET, id); Suspend(L, Waiting{L}); SetState(info, Held{}); WakeUp(id);',
  reply = 'RecvData(id, Blk_Validate_RO); Resume(C);',
  evict = 'AccessChange(id, Blk_Invalidate); SetState(info, Idle{});',
  serve = 'SendData(src, DATA, id);',
  more = [],
} = {}) {
  return sketch(
    messages,
    'Idle Initial Cache',
    `  ${fault}`,
    'Waiting {C : CONT} Transient',
    `  DATA -> ${reply}`,
    'Held',
    `  EVICT -> ${evict}`,
    'Memory Initial Directory',
    `  GET -> ${serve}`,
    ...more,
  );
}

describe('warnings', () => {
  it('raise no false alarm on the library', () => {
    const isFaulty = (path) => /shared-network|full-table/.test(path);
    for (const path of [...filesBelow(LIBRARY, '.tea')].filter((path) => !isFaulty(path)))
      assert.deepEqual(said(readFileSync(path, 'utf8')), [], path);
    check(lending());
  });
  itWithShared('contract/migrate.tea', 'raise none on the example of the contract', (path) =>
    check(readFileSync(path, 'utf8')),
  );

  describe('of states', () => {
    it('find one that is never reached', () =>
      check(
        lending({ more: ['«Spare»', '  GET -> SetState(info, Memory{});'] }),
        /unreachable-state/,
        /Remove/,
      ));
    it('find those that only unreachable ones lead to', () =>
      check(
        lending({ more: ['«A»', '  GET -> State := B;', '«B»', '  GET -> State := A;'] }),
        /only unreachable/,
      ));
    it('find one with no way out', () =>
      check(
        lending({
          serve: 'SendData(src, DATA, id); State := Stuck;',
          more: ['«Stuck»', '  GET -> State := Stuck;'],
        }),
        /no-way-out/,
      ));
    it('find one that defers everything', () =>
      check(
        lending({
          serve: 'SendData(src, DATA, id); State := Busy;',
          more: ['«Busy»', '  DEFAULT -> Enqueue(MessageTag, id, info, src);'],
        }),
        /^defers-everything/,
      ));
  });

  describe('of messages', () => {
    it('find one that is never sent', () => {
      check(lending({ messages: 'Message GET, «SPARE», DATA' }), /never-sent/, /Remove/);
      check(lending({ messages: 'Message GET, DATA;\n  Message «SPARE»' }), /never-sent/, /Remove/);
    });
    it('do not take a comparison for a send', () =>
      check(
        lending({
          messages: 'Message GET, DATA, «X»',
          serve: 'If MessageTag != X Then SendData(src, DATA, id); Endif;',
        }),
        /never-sent/,
      ));
    it('allow that one kept in a variable may be sent', () =>
      check(
        lending({
          messages: 'Message GET, DATA; Var next : EVENT',
          serve: 'next := DATA; SendData(src, next, id);',
        }),
      ));
    it('find one that is handled nowhere, though a DEFAULT defers it', () =>
      check(
        lending({
          messages: 'Message GET, DATA, X',
          serve: 'SendData(src, DATA, id); «Send(src, X, id)»;',
          more: ['  DEFAULT -> Enqueue(MessageTag, id, info, src);'],
        }),
        /never-handled/,
      ));
    it('follow one through a routine', () =>
      check(
        `Import "sharers";\n${lending({ messages: 'Message GET, DATA, X; Var n : INT', serve: 'SendData(src, DATA, id); n := «SendToOthers(AllNodes, src, X, id)»;' })}`,
        /never-handled/,
      ));
    it('find RecvData on one that is sent without data', () =>
      check(
        lending({
          serve: 'Send(src, DATA, id);',
          reply: '«RecvData(id, Blk_Validate_RO)»; Resume(C);',
        }),
        /no-data/,
        /SendData/,
      ));
    it('know which message is in hand after a Resume', () => {
      const fault = (receive) =>
        `RD_FAULT -> Send(src, GET, id); Suspend(L, Waiting{L}); ${receive}; State := Held; WakeUp(id);`;
      check(lending({ fault: fault('RecvData(id, Blk_Validate_RO)'), reply: 'Resume(C);' }));
      check(
        lending({
          fault: fault('«RecvData(id, Blk_Validate_RO)»'),
          reply: 'Resume(C);',
          serve: 'Send(src, DATA, id);',
        }),
        /no-data/,
      );
    });
    it('find RecvData on a bus with no read', () =>
      assert.match(
        said(
          libraryProtocol('mesi').replace('BroadcastRead(BUS_READ)', 'Broadcast(BUS_READ)'),
        ).join(),
        /^no-data.*RD_FAULT/,
      ));
  });

  describe('of continuations', () => {
    it('find one that is never resumed', () =>
      check(
        lending({
          fault: 'RD_FAULT -> Send(src, GET, id); «Suspend(L, Waiting{L})»; State := Held;',
          reply: 'RecvData(id, Blk_Validate_RO); State := Held; WakeUp(id);',
        }),
        /never-resumed.*'Waiting' never resumes/,
      ));
    it('follow one through a variable and a second state', () =>
      check(
        lending({
          messages: 'Message GET, DATA; Var kept : CONT',
          reply: 'kept := C; Send(src, GET, id); State := Again{kept};',
          more: [
            'Again {D : CONT} Transient',
            '  DATA -> RecvData(id, Blk_Validate_RO); Resume(D);',
          ],
        }),
      ));
    it('find one that is resumed twice', () => {
      check(
        lending({ reply: 'RecvData(id, Blk_Validate_RO); Resume(C); «Resume(C);»' }),
        /resumed-twice/,
        /Remove/,
      );
      check(
        lending({
          fault:
            'RD_FAULT -> Send(src, GET, id); Suspend(L, Waiting{L}); State := Held; WakeUp(id); «Resume(L)»;',
        }),
        /resumed-twice/,
      );
    });
    it('allow a name to be suspended again', () =>
      check(
        lending({
          fault:
            'RD_FAULT -> For i In 1..2 Do Send(src, GET, id); Suspend(L, Waiting{L}); End; State := Held; WakeUp(id);',
        }),
      ));
    it('find code after Resume', () =>
      check(
        lending({ reply: 'Resume(C);\n    «RecvData(id, Blk_Validate_RO);»' }),
        /code-after-resume/,
        /Move/,
        /Remove/,
      ));
    it('find a resumed handler that stays in its subroutine state', () =>
      check(
        lending({
          fault:
            'RD_FAULT -> Send(src, GET, id); «Suspend(L, Waiting{L})»;\n If src = MyNode Then State := Held; Endif; WakeUp(id);',
        }),
        /stays-suspended.*'Waiting'/,
        /Go back to 'Idle'/,
      ));
    it('allow the resumer to set the state', () =>
      check(
        lending({
          fault: 'RD_FAULT -> Send(src, GET, id); Suspend(L, Waiting{L}); WakeUp(id);',
          reply: 'RecvData(id, Blk_Validate_RO); State := Held; Resume(C);',
        }),
      ));
  });

  describe('of faults', () => {
    it('find a path that never wakes the processor', () =>
      check(
        lending({
          fault:
            '«!RD_FAULT -> Send(src, GET, id); Suspend(L, Waiting{L}); If src = MyNode Then State := Held; WakeUp(id); Else State := Held; Endif;',
        }),
        /never-wakes.*'Held'/,
        /Add WakeUp/,
      ));
    it('put a forgotten WakeUp where the reply is handled', () => {
      const stache = libraryProtocol('stache');
      const text = edit(stache, 'Stache.Cache_Upgrading', '    WakeUp;\n', '');
      assert.equal(applyEdits(text, diagnose(text)[0].fixes[0].edits), stache);
    });
    it('take Assert(False) to end a path', () =>
      check(
        lending({
          fault:
            'RD_FAULT -> Send(src, GET, id); Suspend(L, Waiting{L}); If src = MyNode Then Assert(False); Else SetState(info, Held{}); WakeUp(id); Endif;',
        }),
      ));
    it('find each WakeUp that is taken out of Stache', () => {
      const stache = libraryProtocol('stache');
      for (const { index } of stache.matchAll(/WakeUp\(id\);/g))
        assert.match(
          said(stache.slice(0, index) + stache.slice(index + 11)).join(),
          /^never-wakes/,
          `at ${index}`,
        );
    });
  });

  it('follow errors whose fixes keep names with their types, and declare what a use implies', () => {
    const mended = (text) => applyEdits(text, diagnose(text)[0].fixes.at(-1).edits);
    const clean = lending();
    assert.equal(
      mended(
        clean.replace('GET (id : ID; Var info : INFO; src : NODE)', 'GET (src : NODE; id : ID)'),
      ),
      clean,
    );
    assert.match(
      mended(clean.replace('Waiting{L}', 'Draining{L}')),
      /State Draining \{C : CONT\} Transient;/,
    );
    assert.match(
      mended(clean.replace('GET, id)', 'NUDGE, id, 3, src)')),
      /Message NUDGE \(value1 : INT; value2 : NODE\);/,
    );
  });

  describe('of tags', () => {
    it('find a change that is illegal for every tag that the state can have', () =>
      check(
        lending({ evict: '«AccessChange(id, Blk_Busy_To_Invalid)»; State := Idle;' }),
        /illegal-tag-change.*Busy, but here it can only be ReadOnly/,
        /Blk_Invalidate/,
      ));
    it('heed a test of the tag', () =>
      check(
        lending({
          evict:
            'If AccessTag(id) = Tag_Writable Then AccessChange(id, Blk_Downgrade_RO); Endif; AccessChange(id, Blk_Invalidate); State := Idle;',
        }),
      ));
    it('find a downgrade of a shared copy in FullMap', () =>
      assert.match(
        said(
          edit(
            libraryProtocol('fullmap'),
            'FullMap.Cache_Shared',
            'Blk_Invalidate',
            'Blk_Downgrade_RO',
          ),
        ).join(),
        /^illegal-tag-change/,
      ));
  });

  describe('can be suppressed', () => {
    const spare = lending({ messages: 'Message GET, DATA;\n  Message «SPARE»' });
    it('by a quick fix, for a line or a file', () =>
      check(spare, /never-sent/, /here/, /in this file/));
    it('from the end of the line, with a reason', () =>
      check(spare.replace('«SPARE»;', 'SPARE;  -- teapot-ignore never-sent, no-data: for later')));
    it('only for that code and that line', () => {
      check(spare.replace('SPARE»;', 'SPARE»;  -- teapot-ignore no-data'), /never-sent/);
      check(spare.replace('DATA;', 'DATA;  -- teapot-ignore never-sent'), /never-sent/);
    });
    it('but not by a misspelt code', () =>
      check(`«-- teapot-ignore-file never-send»\n${lending()}`, /Did you mean 'never-sent'/));
  });
});

describe('quick fixes of errors', () => {
  const errorsAfter = (marked, title) => {
    const text = unmarked(marked);
    const { edits } = diagnose(text)[0].fixes.find((it) => title.test(it.title));
    return diagnose(applyEdits(text, edits)).filter((it) => it.severity === 'error');
  };
  it('correct a name', () =>
    check(lending({ serve: 'SendData(src, «DATTA», id);' }), /unknown-name/, /Change to 'DATA'/));
  it('declare a message', () =>
    check(
      lending({ messages: 'Message DATA', more: [] }).replace(/GET/g, '«GET»'),
      /unknown-name/,
      /Declare/,
    ));
  it('declare a state, with a body if it has none', () => {
    assert.deepEqual(errorsAfter(lending({ serve: 'State := Fresh;' }), /Declare/), []);
    assert.deepEqual(
      errorsAfter(`${lending()}State P.Fresh {n : INT}\nBegin\nEnd;`, /Declare/),
      [],
    );
  });
  it('add a body', () =>
    assert.deepEqual(
      errorsAfter(lending({ messages: 'Message GET, DATA; State Bare {n : 0..3}' }), /Add a body/),
      [],
    ));
  it('remove a second handler', () =>
    check(lending({ more: ['  «GET» -> '] }), /duplicate-handler/, /Remove this handler/));
  it("correct a handler's parameters", () =>
    check(
      lending({
        messages: 'Message GET; Message DATA (n : INT)',
        serve: 'SendData(src, DATA, id, 1);',
      }).replace('Message DATA (id', 'Message «DATA» (id'),
      /signature-mismatch/,
      /Correct/,
    ));
});

describe('a function that can end without Return', () => {
  const inModule = (statements, name = 'F') =>
    `Module M Begin Procedure Fail Begin Error("no"); End; Function ${name}(n : INT) : INT Begin ${statements} End; End;`;

  it('gets a warning, in a module or in a protocol', () => {
    check(inModule('If n > 0 Then Return 1; Endif;', '«F»'), /missing-return: 'F' can end without/);
    check(inModule('While n > 0 Do Return 1; End;', '«F»'), /missing-return/);
    check(
      lending({ messages: 'Function «F» : INT Begin End; Message GET, DATA' }),
      /missing-return/,
    );
  });

  it('is told from one whose every path returns or fails', () => {
    for (const statements of [
      'If n > 0 Then Return 1; Else Return 2; Endif;',
      'If n > 0 Then Return 1; Endif; Error("no");',
      'If n > 0 Then Return 1; Endif; Fail();',
      'While True Do If n > 0 Then Return 1; Endif; End;',
    ])
      check(inModule(statements));
  });
});

describe('a warning in a body that states share', () => {
  const sharing = (states, handler) =>
    diagnose(
      `${lending()}State P.${states} {} Begin Message ${handler.replace(' ->', ` ${HEADER} Begin`)} End; End;`,
    );

  it('names the one state that it applies in, and has no fix that would break the other', () => {
    const [warning, ...others] = sharing(
      'Idle, Held',
      'DATA -> AccessChange(id, Blk_Upgrade_RW); AccessChange(id, Blk_Downgrade_RO);',
    );
    assert.deepEqual(others, []);
    assert.match(warning.message, /can only be Invalid\. This applies in the state 'Idle'\.$/);
    assert.ok(warning.fixes.every((it) => it.title.startsWith('Ignore')));
  });

  it('is given once for all the states that it applies in', () =>
    assert.deepEqual(
      sharing('Idle, Held', 'WR_RO_FAULT -> RecvData(id, Blk_No_Change); WakeUp(id);').map(
        (it) => it.message,
      ),
      [
        "RecvData needs the block's bytes, but 'WR_RO_FAULT' carries none. This applies in the states 'Idle' and 'Held'.",
      ],
    ));

  it('leaves the body to the others when an unreachable state is removed', () => {
    const text = `${lending({ messages: 'State Spare {}; Message GET, DATA' })}State P.Spare, Held {} Begin End;`;
    const [{ fixes }] = diagnose(text);
    assert.ok(applyEdits(text, fixes[0].edits).endsWith('State P.Held {} Begin End;'));
  });
});

describe('the fix for an error', () => {
  const fixed = (text, title) => {
    const { edits } = diagnose(text)
      .flatMap(fixesOf)
      .find((it) => title.test(it.title));
    return applyEdits(text, edits);
  };

  it('declares a state that has a body without adding another', () => {
    for (const head of ['State Foo {}', 'State P.Foo {}', 'State P.Held, Foo {}']) {
      const evict = 'SetState(info, Foo{});';
      const text = `${lending({ evict })}${head} Begin End;`;
      const expected = text.replace('Initial Directory;', '$&\n  State Foo;');
      const errors = diagnose(text);
      assert.equal(errors.length, 2);
      for (const { fixes } of errors) assert.equal(applyEdits(text, fixes.at(-1).edits), expected);
    }
  });

  it('declares a state in an empty protocol', () =>
    assert.equal(
      fixed('Protocol P\nBegin\nEnd;\nState Foo {C : CONT} Begin End;', /Declare/),
      'Protocol P\nBegin\n  State Foo {C : CONT} Transient;\nEnd;\nState Foo {C : CONT} Begin End;',
    ));

  it("adds a handler's End, and says where it is missing", () => {
    const text = lending().replace('  End;\n', '');
    const line = text.split('\n').indexOf('End;', text.split('\n').indexOf('State P.Idle {}')) + 1;
    assert.deepEqual(said(text), [
      `syntax: This 'Begin' is never closed: add 'End;' above line ${line}, whose 'End' lines up with an outer block.`,
    ]);
    assert.equal(fixed(text, /Add 'End;'/), lending());
  });

  it('adds an Endif', () => {
    const serve = 'If True Then\n      SendData(src, DATA, id);';
    assert.equal(fixed(lending({ serve }), /Add/), lending({ serve: `${serve}\n    Endif;` }));
  });

  it('respells an import, a base and a suppressed code', () => {
    const text =
      'Import "stache"; Protocol P Extends Stache Begin End; -- teapot-ignore never-sent';
    for (const [right, wrong] of [
      ['"stache"', '"stach"'],
      ['Stache', 'Stach'],
      ['never-sent', 'never-snt'],
    ])
      assert.equal(fixed(text.replace(right, wrong), /Change/), text);
  });
});
