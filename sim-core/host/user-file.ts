import { locate, type Location, type SourceFile, type Span } from '../../compiler/source';
import { InputError } from '../input-error';
import type { Files } from './files';
import { readSource } from './library';

/** A function that a user's own file exports, and the way from a stack trace back to its lines. */
export class UserFile<Exported> {
  readonly exported: Exported;
  /** Where a breakpoint can stop. */
  readonly actionLines: Span[];
  private readonly lines: Span[];
  private readonly source: SourceFile;

  constructor(files: Files, path: string, noun: 'workload' | 'predictor') {
    const file = (this.source = readSource(files, path));
    const texts = [...file.text.matchAll(/^[ \t]*(.*)$/gm)];
    this.lines = [];
    for (const { 0: whole, 1: text, index } of texts)
      this.lines[file.positionAt(index).line] ??= {
        file,
        start: index + whole.length - text.length,
        end: index + whole.length,
      };
    this.actionLines = this.lines.filter(({ start, end }) =>
      /\byield\b/.test(file.text.slice(start, end)),
    );
    try {
      const exported = files.runModule(path);
      if (typeof exported !== 'function')
        throw new InputError(`'${path}' must have a function as its default export.`);
      this.exported = exported as Exported;
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`The ${noun} failed: ${messageOf(error)}`, this.placeOf(error));
    }
  }

  /** The innermost line of this file in an error's stack. */
  lineOf(error: unknown): Span | undefined {
    const after =
      error instanceof Error ? error.stack?.split(`${this.source.path}:`)[1] : undefined;
    return after === undefined ? undefined : this.lines[parseInt(after)];
  }

  /** That, or else the file's first line. */
  spanOf(error: unknown): Span {
    return this.lineOf(error) ?? this.lines[1];
  }

  placeOf(error: unknown): Location {
    return locate(this.spanOf(error));
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
