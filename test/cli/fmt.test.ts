import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { teapot } from '../support/cli';
import { folderWith, LIBRARY } from '../support/paths';

const UNTIDY = 'module M begin const N:=1; -- café\r\nend;';
const TIDY = 'Module M\r\nBegin\r\n  Const N := 1;  -- café\r\nEnd;\r\n';

describe('teapot fmt', () => {
  it("keeps a file's encoding and line endings", () => {
    for (const [mark, encoding] of [
      ['', 'utf8'],
      ['\ufeff', 'utf8'],
      ['\ufeff', 'utf16le'],
      ['', 'latin1'],
    ]) {
      const folder = folderWith({ 'm.tea': Buffer.from(mark + UNTIDY, encoding) });
      assert.equal(teapot(['fmt', '.'], folder).status, 0);
      assert.deepEqual(readFileSync(join(folder, 'm.tea')), Buffer.from(mark + TIDY, encoding));
    }
  });

  it('changes nothing under --check, or where there is a syntax error', () => {
    const files = { 'm.tea': UNTIDY, 'broken.tea': 'module M begin' };
    const folder = folderWith(files);
    assert.deepEqual(
      [['--check', 'm.tea'], ['broken.tea']].map((it) => teapot(['fmt', ...it], folder).status),
      [1, 1],
    );
    for (const [name, text] of Object.entries(files))
      assert.equal(readFileSync(join(folder, name), 'utf8'), text);
  });

  it('finds the library tidy', () => assert.equal(teapot(['fmt', '--check', LIBRARY]).status, 0));
});
