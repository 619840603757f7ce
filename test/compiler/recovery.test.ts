import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../../compiler/compile';
import { SourceFile } from '../../compiler/source';
import { lex } from '../../compiler/syntax/lexer';
import { allDiagnostics } from '../../compiler/warnings/warnings';
import { importResolver, libraryItems } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { LIBRARY } from '../support/paths';

const NEAR_LINES = 3;
const files = new NodeFiles(LIBRARY);
/** Every token is tried when TEAPOT_PROPERTY_RUNS is set. */
const STRIDE = process.env.TEAPOT_PROPERTY_RUNS ? 1 : 23;

describe('deleting one token of a library protocol', () => {
  it('gives at most two syntax errors, near the slip, in 95% of cases', () => {
    let tried = 0;
    const bad = libraryItems(files, 'protocol').flatMap(({ path }) => {
      const file = new SourceFile(join(path), readFileSync(path, 'utf8'));
      const tokens = lex(file).tokens.filter((_, at) => at % STRIDE === 0);
      tried += tokens.length;
      return tokens.flatMap(({ startOffset, image }) => {
        const broken = new SourceFile(
          path,
          file.text.slice(0, startOffset) + file.text.slice(startOffset + image.length),
        );
        const { line } = file.positionAt(startOffset);
        const errors = allDiagnostics(
          compile(broken, { resolveImport: importResolver(files) }),
        ).filter((it) => it.code === 'syntax');
        const isNear = ({ span }) =>
          Math.abs(broken.positionAt(span.start).line - line) <= NEAR_LINES;
        return errors.length <= 2 && errors.every(isNear)
          ? []
          : `'${image}' on line ${line}: ${errors.map((it) => broken.positionAt(it.span.start).line)}`;
      });
    });
    assert.ok(bad.length <= 0.05 * tried, bad.join('\n'));
  });
});
