import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { structuralKeywords } from '../../compiler/syntax/tokens';
import { ROOT } from '../support/paths';

describe('highlighting', () => {
  let grammar;
  const scopeOf = (line, word) => {
    const at = line.lastIndexOf(word);
    return grammar
      .tokenizeLine(line)
      .tokens.find((it) => it.startIndex <= at && at < it.endIndex)
      .scopes.at(-1);
  };

  before(async () => {
    await oniguruma.loadWASM(
      readFileSync(join(ROOT, 'node_modules/vscode-oniguruma/release/onig.wasm')),
    );
    const onigLib = Promise.resolve({
      createOnigScanner: oniguruma.createOnigScanner,
      createOnigString: oniguruma.createOnigString,
    });
    const loadGrammar = async () =>
      JSON.parse(readFileSync(join(ROOT, 'syntaxes/teapot.tmLanguage.json'), 'utf8'));
    grammar = await new textmate.Registry({ onigLib, loadGrammar }).loadGrammar('source.teapot');
  });

  it("knows the parser's keywords, in any case", () => {
    for (const { name } of structuralKeywords)
      assert.match(scopeOf(name.toLowerCase(), name.toLowerCase()), /^(keyword|storage)/, name);
  });

  const cases = [
    ['State Stache.Home_Idle {}', 'Home_Idle', 'entity.name.type.state'],
    ['SetState(info, Busy{L});', 'Busy', 'entity.name.type.state'],
    ['Message A, Second (id : ID)', 'Second', 'variable.other.constant.message'],
    ['State A {} Initial Cache;', 'Cache', 'storage.modifier'],
    ['Cache := 1;', 'Cache', 'variable.other'],
    ['a := 1; -- Send(x)', 'Send', 'comment.line.double-dash'],
    ['Print("a -- b");', 'b', 'string.quoted.double'],
  ];
  for (const [line, word, scope] of cases) {
    it(`sees ${scope} in ${line}`, () => assert.equal(scopeOf(line, word), `${scope}.teapot`));
  }
});
