import { resolve } from 'node:path';
import { TextDocuments, type Location, type Position, type Range } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { compile, type Compilation } from '../../compiler/compile';
import { SourceFile, type Span } from '../../compiler/source';
import { InputError } from '../../sim-core/host/files';
import { importResolver } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';

/** The open documents, laid over the disk, with their compilations. */
export class Workspace {
  readonly documents = new TextDocuments(TextDocument);
  private readonly compilations = new Map<string, Compilation>();

  constructor(readonly libraryRoot: string) {}

  /** Any file may be imported by any other, so a change to one outdates them all. */
  invalidate(): void {
    this.compilations.clear();
  }

  buffers(): Map<string, string> {
    return new Map(this.documents.all().map((it) => [pathOf(it.uri), it.getText()]));
  }

  files(): NodeFiles {
    return new NodeFiles(this.libraryRoot, this.buffers());
  }

  textOf(path: string): string | undefined {
    try {
      return this.files().readText(path);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  source(uri: string): SourceFile {
    return new SourceFile(pathOf(uri), this.textOf(pathOf(uri)) ?? '');
  }

  compilation(uri: string): Compilation {
    const compilation =
      this.compilations.get(uri) ??
      compile(this.source(uri), { resolveImport: importResolver(this.files()) });
    this.compilations.set(uri, compilation);
    return compilation;
  }

  /** In the editor's own spelling, if it has the file open. */
  uriOf(path: string): string {
    return (
      this.documents.keys().find((it) => pathOf(it) === resolve(path)) ??
      URI.file(resolve(path)).toString()
    );
  }

  locationOf(span: Span): Location {
    return { uri: this.uriOf(span.file.path), range: rangeOf(span) };
  }
}

/** A document that has never been saved gets a path in the working folder. */
export function pathOf(uri: string): string {
  const { scheme, fsPath } = URI.parse(uri);
  return resolve(scheme === 'file' ? fsPath : `${encodeURIComponent(uri)}.tea`);
}

export function isScenario(uri: string): boolean {
  return /\.ya?ml$/i.test(uri);
}

export function positionOf(file: SourceFile, offset: number): Position {
  const { line, column } = file.positionAt(offset);
  return { line: line - 1, character: column - 1 };
}

export function offsetOf(file: SourceFile, { line, character }: Position): number {
  return file.offsetAt({ line: line + 1, column: character + 1 });
}

export function rangeOf({ file, start, end }: Span): Range {
  return { start: positionOf(file, start), end: positionOf(file, end) };
}
