import { didYouMean, type Diagnostic, type Fix } from '../diagnostics';
import { lineBefore } from '../fixes';
import { locate, textOf, type Span } from '../source';
import type { Tree } from '../syntax/ast';
import { WARNING_CODES, warningAt } from './subject';

/** After the codes, a colon may begin the reason. */
const DIRECTIVE = /^--\s*teapot-ignore(-file)?\s+([^:]*)/;

/** Drops the warnings that a comment excuses, and offers the others such a comment. */
export function withSuppression(warnings: Diagnostic[], trees: readonly Tree[]): Diagnostic[] {
  const excused = new Set<string>();
  const misspelt = [];
  for (const comment of trees.flatMap((it) => it.comments)) {
    const [, isForFile, list] = DIRECTIVE.exec(textOf(comment)) ?? [];
    for (const code of list?.match(/[^\s,]+/g) ?? []) {
      excused.add(`${code} ${comment.file.path} ${isForFile ? '' : lineExcusedBy(comment)}`);
      if (!WARNING_CODES.some((it) => it === code))
        misspelt.push(
          warningAt(
            comment,
            'unknown-suppression',
            `No warning has the code '${code}'.${didYouMean(code, WARNING_CODES)}`,
          ),
        );
    }
  }
  const standing = warnings.filter(
    ({ code, span }) =>
      !['', locate(span).line].some((line) => excused.has(`${code} ${span.file.path} ${line}`)),
  );
  return [
    ...standing.map((it) => ({ ...it, fixes: [...(it.fixes ?? []), ...excuses(it)] })),
    ...misspelt,
  ];
}

/** Its own, if it follows code. Otherwise the next that is not a comment. */
function lineExcusedBy({ file, start, end }: Span): number {
  const { line, column } = file.positionAt(start);
  if (file.text.slice(start - column + 1, start).trim() !== '') return line;
  const filler = /(?:\s|--.*)*/y;
  filler.lastIndex = end;
  filler.test(file.text);
  return file.positionAt(filler.lastIndex).line;
}

function excuses({ code, span }: Diagnostic): Fix[] {
  const top = { ...span, start: 0, end: 0 };
  return [
    { title: `Ignore ${code} here`, edits: [lineBefore(span, `-- teapot-ignore ${code}`)] },
    {
      title: `Ignore ${code} in this file`,
      edits: [lineBefore(top, `-- teapot-ignore-file ${code}`)],
    },
  ];
}
