import fc from 'fast-check';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { compile } from '../../compiler/compile';
import { format } from '../../compiler/format/format';
import { SourceFile } from '../../compiler/source';
import { lex } from '../../compiler/syntax/lexer';
import { structuralKeywords } from '../../compiler/syntax/tokens';
import { importResolver } from '../../sim-core/host/library';
import { filesBelow } from '../../sim-core/host/node-disk';
import { NodeFiles } from '../../sim-core/host/node-files';
import { LIBRARY } from '../support/paths';
import { libraryProtocol } from '../support/simulate';
import { tinyProtocol } from '../support/tiny-protocol';

const source = (text) => new SourceFile('p.tea', text);
const formatted = (text) => format(source(text));
const lines = (...all) => `${all.join('\n')}\n`;

/** The IR without its places. States and handlers refer to each other, so each is written out once. */
function irOf(text) {
  const { program, diagnostics } = compile(source(text), {
    resolveImport: importResolver(new NodeFiles(LIBRARY)),
  });
  assert.ok(program, `${diagnostics[0]?.message}\n${text}`);
  const seen = new Map();
  return JSON.stringify(program, (_, it) => {
    if (typeof it !== 'object' || it === null) return it;
    if ('file' in it) return undefined;
    return seen.get(it) ?? (seen.set(it, `#${seen.size}`) && it);
  });
}

const AWKWARD = tinyProtocol({
  prelude:
    'Module M Begin Type T = Array [0..2] Of (A, B); Const K : -1..4 := - -2; Function F(Var a : INT; b : T) : INT; Var c : INT; d, Of : BOOL; Begin Return -a End End',
  declarations:
    'Var In, x : INT; Var t : T; Operation GO; Invariant Fine Begin Assert(x>=-1 and not(x=1)); End;',
  body: 'For i in -1..(K) Do x := x - -In-1 End While x<0 Do x := F(x; t); End; If x = 1 Then t[0] := B Elsif (x==2) Then Exit Else Print("a -- b  c") Endif',
});

describe('the formatter', () => {
  it('puts a statement on each line, and spaces it', () =>
    assert.equal(
      formatted(
        'state P . S{n:INT}begin message A,B(id:ID;var info:INFO;src:NODE)var k:INT;j:INT;begin if(n>-1)then k:=a [n]*-2;else SetState (info,S {1});endif;end;message C()begin end;end;',
      ),
      lines(
        'State P.S {n : INT}',
        'Begin',
        '  Message A, B (id : ID; Var info : INFO; src : NODE)',
        '  Var k : INT;',
        '      j : INT;',
        '  Begin',
        '    If (n > -1) Then',
        '      k := a[n] * -2;',
        '    Else',
        '      SetState(info, S{1});',
        '    Endif;',
        '  End;',
        '',
        '  Message C ()',
        '  Begin',
        '  End;',
        'End;',
      ),
    ));

  it('keeps comments, breaks inside a statement and single blank lines', () =>
    assert.equal(
      formatted(
        '\n-- Top.  \n\n\n\nModule M Begin\n\nConst A := 1; -- One.\nConst LONGER := /* two */ 1 +\n1;-- Two.\nConst B := 3; -- Three.\n\n-- Last.\n\nEnd;',
      ),
      lines(
        '-- Top.',
        '',
        'Module M',
        'Begin',
        '  Const A := 1;  -- One.',
        '  Const LONGER := /* two */ 1 +',
        '      1;         -- Two.',
        '  Const B := 3;  -- Three.',
        '',
        '  -- Last.',
        'End;',
      ),
    ));

  it("keeps a file's line endings", () =>
    assert.equal(formatted('Module M\r\nBegin End;'), 'Module M\r\nBegin\r\nEnd;\r\n'));

  it('leaves the library as it is', () => {
    for (const path of filesBelow(LIBRARY, '.tea')) {
      const text = readFileSync(path, 'utf8');
      assert.equal(formatted(text), text, path);
    }
  });

  it('is idempotent, and changes neither the IR nor the comments, however a file is laid out', () => {
    const gaps = [
      ' ',
      ' ',
      ' ',
      '\t ',
      '\n',
      '\n\n\n  ',
      ' -- note\n',
      '\n  -- own line\n',
      ' /* a */ ',
      '\n/* a\n  b */\n',
      ' /* a */ -- b\n',
    ];
    const commentsOf = (text) => lex(source(text)).comments.map((it) => it.image);
    const texts = [AWKWARD, AWKWARD, libraryProtocol('mesi'), libraryProtocol('stache')];
    const choices = fc.array(fc.nat(), { minLength: 37, maxLength: 53 });
    fc.assert(
      fc.property(fc.constantFrom(...texts), choices, (original, picks) => {
        const text = lex(source(original))
          .tokens.map(({ image, tokenType }, at) => {
            const pick = picks[at % picks.length];
            const word =
              pick % 3 === 0 && structuralKeywords.includes(tokenType)
                ? image.toUpperCase()
                : image;
            return word + gaps[pick % gaps.length];
          })
          .join('');
        const once = formatted(text);
        assert.equal(formatted(once), once);
        assert.equal(irOf(once), irOf(original));
        assert.deepEqual(commentsOf(once), commentsOf(text));
      }),
      { seed: 1, numRuns: Number(process.env.TEAPOT_PROPERTY_RUNS ?? 60), endOnFailure: true },
    );
  });
});

describe('a word that is a keyword only in some places', () => {
  it('is capitalised there, and left alone where it is a name', () => {
    const text = `Import "lend";
Protocol P Extends Lend
Begin
  Var in, transient : Array [NODE] Of BOOL;
  State initial {} Transient Initial Cache;
  Procedure extends(of : INT)
  Begin
    For import In AllNodes Do
      in[import] := transient[import];
    End;
  End;
End;
`;
    const lowered = text.replace(/Import|Extends|Array|Of|Transient|Initial|Cache|In\b/g, (it) =>
      it.toLowerCase(),
    );
    assert.equal(formatted(lowered), text);
  });
});
