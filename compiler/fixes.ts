/** Edits for quick fixes, which keep to the file's indentation and line endings. */
import { guessIn, nearest, type Diagnostic, type Edit, type Fix } from './diagnostics';
import { textOf, type SourceFile, type Span } from './source';
import type { Declaration, Name, Section } from './syntax/ast';

export function lineEndOf({ text }: SourceFile): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  return edits
    .toSorted((a, b) => a.span.start - b.span.start)
    .reduceRight(
      (it, { span, text: put }) => it.slice(0, span.start) + put + it.slice(span.end),
      text,
    );
}

/** A diagnostic's own fixes. One that has none, but asks "Did you mean", respells the word that it means. */
export function fixesOf({ fixes = [], message, span }: Diagnostic): Fix[] {
  const guess = guessIn(message);
  if (fixes.length > 0 || guess === undefined) return fixes;
  // The span may hold more than the word: quotation marks, or the rest of a dotted path.
  const words = [...textOf(span).matchAll(/[\w-]+/g)].filter(
    ([word]) => word !== guess && message.includes(word) && nearest(word, [guess]) === guess,
  );
  return words.slice(-1).map(({ 0: word, index }) => {
    const start = span.start + index;
    const edit = { span: { ...span, start, end: start + word.length }, text: guess };
    return { title: `Change to '${guess}'`, edits: [edit] };
  });
}

/** What follows a statement or a declaration on its line: its `;` and a comment, or else up to other code. */
function tailOf({ file, end }: Span): { end: number; endsLine: boolean } {
  // An optional group never matches emptily, so the line's end is an alternative instead.
  const tail = /(?:[ \t]*;)?(?:([ \t]*(?:--.*)?(?=[\r\n]|$))|)/y;
  tail.lastIndex = end;
  const endsLine = tail.exec(file.text)?.[1] !== undefined;
  return { end: tail.lastIndex, endsLine };
}

function lineStartOf({ file, start }: Span): number {
  return start + 1 - file.positionAt(start).column;
}

function indentOf(span: Span): string {
  return /^[ \t]*/.exec(span.file.text.slice(lineStartOf(span), span.start))?.[0] ?? '';
}

function insertion(file: SourceFile, at: number, text: string): Edit {
  return { span: { file, start: at, end: at }, text: text.replaceAll('\n', lineEndOf(file)) };
}

export function lineBefore(span: Span, line: string): Edit {
  return insertion(span.file, lineStartOf(span), `${indentOf(span)}${line}\n`);
}

/** After a statement or a declaration, which may lack its `;`. */
export function lineAfter(span: Span, line: string): Edit {
  const { file } = span;
  const { end } = tailOf(span);
  const isTerminated = /^;|^.[ \t]*;/.test(file.text.slice(span.end - 1, end));
  return insertion(
    file,
    isTerminated ? end : span.end,
    `${isTerminated ? '' : ';'}\n${indentOf(span)}${line}`,
  );
}

export function atEndOf(file: SourceFile, text: string): Edit {
  return insertion(file, file.text.length, `${/[\r\n]$/.test(file.text) ? '' : '\n'}\n${text}\n`);
}

/** The line that ends a block, after the `last` thing in the block and as deep as its `opening`. */
export function closingLine(opening: Span, last: Span, line: string): Edit {
  return insertion(last.file, tailOf(last).end, `\n${indentOf(opening)}${line}`);
}

/** After the protocol's last declaration of the same kind. Inherited ones are in another file. */
export function declaration(protocol: Section, kind: Declaration['kind'], line: string): Edit {
  const { opening } = protocol;
  const own = protocol.declarations
    .filter((it) => it.span.file === opening.file)
    .sort((a, b) => a.span.start - b.span.start);
  const anchor = own.findLast((it) => it.kind === kind) ?? own.at(-1);
  if (anchor !== undefined) return lineAfter(anchor.span, line);
  const { end, endsLine } = tailOf(opening);
  return insertion(opening.file, end, endsLine ? `\n${indentOf(opening)}  ${line}` : ` ${line}`);
}

/** With its `;`, and with its lines if it has them to itself. */
export function removal(span: Span): Edit {
  const { file } = span;
  const { end, endsLine } = tailOf(span);
  const start = lineStartOf(span);
  const hasOwnLines = endsLine && file.text.slice(start, span.start).trim() === '';
  const lineEnd = /^(\r\n?|\n)?/.exec(file.text.slice(end, end + 2))?.[0] ?? '';
  return {
    span: hasOwnLines ? { file, start, end: end + lineEnd.length } : { ...span, end },
    text: '',
  };
}

/** One of several names, with a comma. */
export function listRemoval(names: readonly Name[], at: number): Edit {
  const { span } = names[at];
  const range = at === 0 ? { end: names[1].span.start } : { start: names[at - 1].span.end };
  return { span: { ...span, ...range }, text: '' };
}
