import { Lexer } from 'chevrotain';
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { SourceFile } from '../../compiler/source';
import { parse } from '../../compiler/syntax/parser';
import { Reparser } from '../../compiler/syntax/reparser';
import { vocabulary } from '../../compiler/syntax/tokens';
import { libraryProtocol } from '../support/simulate';

const german = libraryProtocol('german');
const fileOf = (text) => new SourceFile('p.tea', text);

/** Spans must point into the very file that the tree does. */
const plain = ({ tree, diagnostics }) =>
  JSON.stringify([tree.items, tree.comments, diagnostics.map((it) => it.message)], (key, value) =>
    key === 'file' ? value === tree.file : value,
  );

describe('parsing again after an edit', () => {
  it('reads only the state that was touched', () => {
    const reparser = new Reparser();
    const before = [...reparser.parse(fileOf(german)).tree.items];
    const edited = german.replace('Send(home, ReqS);', 'Send(home, ReqS); Exit;');
    const after = reparser.parse(fileOf(edited)).tree.items;
    assert.deepEqual(
      after.filter((item) => !before.includes(item)).map(({ name }) => name.text),
      ['Invalid'],
    );
  });

  it('gives what parsing the whole file gives', () => {
    const ends = [...german.matchAll(/^End;|^State/gm)].map(({ index }) => index);
    const edit = fc.record({
      // Most that can go wrong does so where two items meet.
      at: fc.oneof(fc.nat(german.length), fc.constantFrom(...ends)),
      offset: fc.integer({ min: -2, max: 6 }),
      removed: fc.constantFrom(0, 0, 1, 2, 4, 200),
      added: fc.constantFrom(
        '',
        ' ',
        '\n',
        ';',
        'x',
        '--',
        '-- a\n',
        '/*',
        '*/',
        '/* a */',
        '"',
        'End;',
        'Import "a";',
        'State A Begin End',
        'Interface',
      ),
    });
    const agrees = (edits) => {
      const reparser = new Reparser();
      let text = german;
      reparser.parse(fileOf(text));
      for (const { at, offset, removed, added } of edits) {
        const start = Math.max(0, at + offset);
        const next = text.slice(0, start) + added + text.slice(start + removed);
        const whole = parse(fileOf(next));
        assert.equal(plain(reparser.parse(fileOf(next))), plain(whole));
        if (whole.diagnostics.length === 0) text = next;
      }
    };
    const numRuns = Number(process.env.TEAPOT_PROPERTY_RUNS ?? 60);
    fc.assert(fc.property(fc.array(edit, { minLength: 4, maxLength: 6 }), agrees), {
      seed: 23,
      numRuns,
    });
  });
});

describe('the vocabulary', () => {
  it("passes Chevrotain's validation, which the lexer skips", () =>
    assert.deepEqual(
      new Lexer(vocabulary, { positionTracking: 'onlyOffset', deferDefinitionErrorsHandling: true })
        .lexerDefinitionErrors,
      [],
    ));
});
