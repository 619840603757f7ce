/** The characters that may separate the cells of a table. `words` is any run of blanks and punctuation. */
export const SEPARATORS = [',', ';', '\t', '|', 'words'] as const;
export type Separator = (typeof SEPARATORS)[number];

export interface Cell {
  /** Without quotes, or blanks around it. */
  text: string;
  /** Where that text starts in the line. */
  at: number;
}

const WORD = /"([^"]*)"|#.*|[^\s,;:|=()[\]"]+/g;

/** The cells of one line, up to any comment. */
export function cellsOf(line: string, separator: Separator): Cell[] {
  return separator === 'words' ? wordsOf(line) : fieldsOf(line, separator);
}

function wordsOf(line: string): Cell[] {
  const cells: Cell[] = [];
  WORD.lastIndex = 0;
  for (let match; (match = WORD.exec(line)) !== null && !match[0].startsWith('#');) {
    const quoted = match.at(1);
    cells.push({ text: quoted ?? match[0], at: match.index + Number(quoted !== undefined) });
  }
  return cells;
}

function fieldsOf(line: string, separator: string): Cell[] {
  const cells: Cell[] = [];
  let [start, isQuoted] = [0, false];
  for (let at = 0; at <= line.length; at++) {
    if (line[at] === '"') isQuoted = !isQuoted;
    const isComment = !isQuoted && line[at] === '#' && line[at - 1] === ' ' && line[at + 1] === ' ';
    if (at < line.length && !isComment && (isQuoted || line[at] !== separator)) continue;
    const field = line.slice(start, at);
    let text = field.trim();
    if (text.startsWith('"') && text.endsWith('"')) text = text.slice(1, -1).trim();
    cells.push({ text, at: start + field.indexOf(text) });
    if (isComment) break;
    start = at + 1;
  }
  return cells;
}
