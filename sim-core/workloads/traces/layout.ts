/** Works out, from the first lines of a trace, where the columns are that a scenario names. */
import { didYouMean } from '../../../compiler/diagnostics';
import { COLUMN_ROLES, type ColumnRole, type TraceSettings } from '../trace-schema';
import { cellsOf, SEPARATORS, type Separator } from './cells';
import type { Refusal } from './recognise';

/** How many lines may come before the first reference, as titles and a header. Blank lines and comments are not counted. */
const MAX_HEADER_LINES = 20;
/** Enough to tell the separator by. */
const TRIED_LINES = 200;
/** Splitting into words hides a table's empty cells, so it must fit much better than any separator. */
const WORDS_WEIGHT = 0.75;

const USUAL_WORDS = {
  read: ['r', 'rd', 'read', 'l', 'ld', 'load'],
  write: ['w', 'wr', 'write', 's', 'st', 'store'],
  skip: [],
};

export type Meaning = keyof typeof USUAL_WORDS;
type Columns = NonNullable<TraceSettings['columns']>;
type Positions = Partial<Record<ColumnRole, number>> & { address: number };

export interface Layout {
  separator: Separator;
  positions: Positions;
  /** What each word for an operation means, in lower case. */
  meanings: Map<string, Meaning>;
  /** The number of the last line of the titles and the header, or 0. */
  headerEnd: number;
  /** The header's cells, if the trace has one. */
  headings?: string[];
  sampleAddresses: string[];
}

interface Line {
  text: string;
  number: number;
}

export function layoutOf(
  sample: readonly string[],
  columns: Columns,
  operations: TraceSettings['operations'],
): Layout | Refusal {
  const meanings = meaningsOf(operations);
  const lines = sample
    .map((text, at) => ({ text, number: at + 1 }))
    .filter(({ text }) => /[^\s,;|]/.test(text));
  const layouts = SEPARATORS.flatMap((separator) => {
    const header = Array.isArray(columns)
      ? headerBeforeData(lines, separator, columns, meanings)
      : namedHeader(lines, separator, columns);
    return header === undefined ? [] : withSample(lines, { separator, meanings, ...header });
  });
  const layout = layouts.toSorted((a, b) => b.fit - a.fit).at(0);
  if (layout === undefined) return missingHeading(lines, Object.values(columns));
  const twice = layout.headings?.find(
    (heading, at, all) =>
      !Array.isArray(columns) &&
      Object.values(layout.positions).includes(at) &&
      all.findLastIndex((other) => isSame(other, heading)) !== at,
  );
  return twice === undefined
    ? layout
    : { line: layout.headerEnd, cause: `The header has two columns called '${twice}'.` };
}

type Header = Pick<Layout, 'positions' | 'headerEnd' | 'headings'>;

/** `fit` is greatest for the separator that makes sense of most lines. */
function withSample(
  lines: readonly Line[],
  layout: Omit<Layout, 'sampleAddresses'>,
): Layout & { fit: number } {
  const { separator, positions, meanings, headerEnd } = layout;
  const rows = lines
    .filter((line) => line.number > headerEnd && !isComment(line))
    .slice(0, TRIED_LINES)
    .map(({ text }) => textsOf(text, separator));
  const widest = Math.max(...Object.values(positions));
  const merits = rows.flatMap((row) => [
    row.length > widest,
    hasAddress(row, positions),
    hasOperation(row, positions, meanings),
  ]);
  return {
    ...layout,
    sampleAddresses: rows
      .filter((row) => hasAddress(row, positions))
      .map((row) => row[positions.address]),
    fit: merits.filter(Boolean).length * (separator === 'words' ? WORDS_WEIGHT : 1),
  };
}

function meaningsOf(operations: TraceSettings['operations'] = {}): Map<string, Meaning> {
  const kinds = ['read', 'write', 'skip'] as const;
  const usual = kinds.flatMap((kind) =>
    operations[kind] ? [] : USUAL_WORDS[kind].map((word) => [word, kind] as const),
  );
  const given = kinds.flatMap((kind) =>
    (operations[kind] ?? []).map((word) => [String(word).toLowerCase(), kind] as const),
  );
  return new Map([...usual, ...given]);
}

/** The lines before the first that has an address or an operation in its place. */
function headerBeforeData(
  lines: readonly Line[],
  separator: Separator,
  roles: readonly string[],
  meanings: Layout['meanings'],
): Header {
  const positions = positionsOf((role) => roles.indexOf(role));
  const leading = lines.filter((line) => !isComment(line)).slice(0, MAX_HEADER_LINES + 1);
  const rows = leading.map(({ text }) => textsOf(text, separator));
  const first = rows.findIndex(
    (row) => hasAddress(row, positions) || hasOperation(row, positions, meanings),
  );
  if (first <= 0) return { positions, headerEnd: 0 };
  // A line with numbers where the others have them is a bad reference, and must be refused.
  const badRow = rows
    .slice(0, first)
    .findIndex(
      (row) => row.length === rows[first].length && row.some((cell) => /^(\d+|0x\w+)$/i.test(cell)),
    );
  const count = badRow < 0 ? first : badRow;
  if (count === 0) return { positions, headerEnd: 0 };
  const headings = rows[count - 1].length >= rows[first].length ? rows[count - 1] : undefined;
  return { positions, headerEnd: leading[count - 1].number, headings };
}

/** The first line that has all the headings. It may be written as a comment. */
function namedHeader(
  lines: readonly Line[],
  separator: Separator,
  wanted: Partial<Record<ColumnRole, string>>,
): Header | undefined {
  for (const { text, number } of headerCandidates(lines)) {
    const headings = textsOf(text.replace(/^ *# */, ''), separator);
    const positionOf = (name?: string): number =>
      headings.findIndex((heading) => name !== undefined && isSame(heading, name));
    if (Object.values(wanted).every((name) => positionOf(name) >= 0))
      return {
        positions: positionsOf((role) => positionOf(wanted[role])),
        headerEnd: number,
        headings,
      };
  }
  return undefined;
}

function headerCandidates(lines: readonly Line[]): Line[] {
  const last = lines.filter((line) => !isComment(line)).at(MAX_HEADER_LINES)?.number ?? Infinity;
  return lines.filter(({ number }) => number < last);
}

function missingHeading(lines: readonly Line[], wanted: readonly string[]): Refusal {
  const [nearest] = headerCandidates(lines)
    .flatMap(({ text, number }) =>
      SEPARATORS.map((separator) => {
        const headings = textsOf(text, separator);
        const missing = wanted.filter((name) => !headings.some((heading) => isSame(heading, name)));
        return { number, headings, missing };
      }),
    )
    .concat({ number: 1, headings: [], missing: [...wanted] })
    .sort((a, b) => a.missing.length - b.missing.length);
  const [name] = nearest.missing;
  const advice =
    nearest.missing.length < wanted.length
      ? didYouMean(name, nearest.headings) || ` It has ${nearest.headings.join(', ')}.`
      : ` A header must be among the first ${MAX_HEADER_LINES} lines. For a trace with no header, list the columns in order, as in columns: [node, operation, address].`;
  return { line: nearest.number, cause: `The header has no column '${name}'.${advice}` };
}

function positionsOf(positionOf: (role: ColumnRole) => number): Positions {
  const found = COLUMN_ROLES.map((role) => [role, positionOf(role)] as const);
  return {
    ...Object.fromEntries(found.filter(([, at]) => at >= 0)),
    address: positionOf('address'),
  };
}

function textsOf(line: string, separator: Separator): string[] {
  return cellsOf(line, separator).map(({ text }) => text);
}

function isComment({ text }: Line): boolean {
  return text.trimStart().startsWith('#');
}

function isSame(heading: string, name: string): boolean {
  return heading.normalize().toLowerCase() === name.normalize().toLowerCase();
}

function hasAddress(row: readonly string[], { address }: Positions): boolean {
  return /^(0x)?[\da-f]+([.,]0+)?$/i.test(row.at(address) ?? '');
}

function hasOperation(
  row: readonly string[],
  { operation }: Positions,
  meanings: Layout['meanings'],
): boolean {
  return operation !== undefined && meanings.has(row.at(operation)?.toLowerCase() ?? '');
}
