/** Lines and columns count from 1; a column counts UTF-16 code units, as editors do. */
export interface Position {
  line: number;
  column: number;
}

/** A place in a file as plain data, fit for results and for other threads. */
export interface Location extends Position {
  file: string;
}

export interface Span {
  file: SourceFile;
  start: number;
  end: number;
}

export class SourceFile {
  private lineStarts?: number[];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  positionAt(offset: number): Position {
    const starts = this.starts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low] + 1 };
  }

  /** A column past the end of its line means the end of that line. */
  offsetAt({ line, column }: Position): number {
    const starts = this.starts();
    if (line > starts.length) return this.text.length;
    const next = starts.at(line);
    const end =
      next === undefined
        ? this.text.length
        : next - (this.text.startsWith('\r\n', next - 2) ? 2 : 1);
    return Math.min(starts[line - 1] + column - 1, end);
  }

  private starts(): number[] {
    this.lineStarts ??= [
      0,
      ...Array.from(this.text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
    ];
    return this.lineStarts;
  }
}

export function locate(span: Span): Location {
  return { file: span.file.path, ...span.file.positionAt(span.start) };
}

export function textOf(span: Span): string {
  return span.file.text.slice(span.start, span.end);
}

export function between(first: Span, last: Span): Span {
  return { file: first.file, start: first.start, end: Math.max(first.end, last.end) };
}

export function covers(span: Span, file: SourceFile, offset: number): boolean {
  return span.file === file && span.start <= offset && offset <= span.end;
}
