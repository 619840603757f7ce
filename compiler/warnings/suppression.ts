import { WARNINGS } from '../diagnostic-codes';
import { didYouMean, type Diagnostic, type Fix } from '../diagnostics';
import { lineBefore } from '../fixes';
import { locate, textOf, type Span } from '../source';
import type { Tree } from '../syntax/ast';
import { warningAt } from './subject';

/** After the codes, a colon may begin the reason. */
const DIRECTIVE = /^--\s*teapot-ignore(-file)?\s+([^:]*)/;

interface Directive {
  comment: Span;
  code: string;
  isForFile: boolean;
}

function directivesIn(trees: readonly Tree[]): Directive[] {
  return trees
    .flatMap((tree) => tree.comments)
    .flatMap((comment) => {
      const [, suffix, list] = DIRECTIVE.exec(textOf(comment)) ?? [];
      const codes = list?.match(/[^\s,]+/g) ?? [];
      return codes.map((code) => ({ comment, code, isForFile: suffix !== undefined }));
    });
}

/** Drops the warnings that a comment excuses, and offers the others such a comment. */
export function unexcused(warnings: Diagnostic[], trees: readonly Tree[]): Diagnostic[] {
  if (warnings.length === 0) return [];
  const excused = new Set(
    directivesIn(trees).map(
      ({ comment, code, isForFile }) =>
        `${code} ${comment.file.path} ${isForFile ? '' : lineExcusedBy(comment)}`,
    ),
  );
  return warnings
    .filter(
      ({ code, span }) =>
        !['', locate(span).line].some((line) => excused.has(`${code} ${span.file.path} ${line}`)),
    )
    .map((it) => ({ ...it, fixes: [...(it.fixes ?? []), ...excuses(it)] }));
}

export function unknownSuppressions(trees: readonly Tree[]): Diagnostic[] {
  return directivesIn(trees)
    .filter(({ code }) => !Object.hasOwn(WARNINGS, code))
    .map(({ comment, code }) =>
      warningAt(
        comment,
        'unknown-suppression',
        `No warning has the code '${code}'.${didYouMean(code, Object.keys(WARNINGS))}`,
      ),
    );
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
