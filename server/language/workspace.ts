import { basename, dirname, relative, resolve, sep } from 'node:path';
import {
  TextDocuments,
  type Location,
  type Position,
  type Range,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { compile, type Compilation } from '../../compiler/compile';
import type { Diagnostic, Edit } from '../../compiler/diagnostics';
import { SourceFile, type Location as SourceLocation, type Span } from '../../compiler/source';
import { Reparser } from '../../compiler/syntax/reparser';
import { allDiagnostics } from '../../compiler/warnings/warnings';
import { findFile, importResolver, type Shelf } from '../../sim-core/host/library';
import { filesBelow, isInside } from '../../sim-core/host/node-disk';
import { NodeFiles } from '../../sim-core/host/node-files';
import { InputError } from '../../sim-core/input-error';
import type { ScenarioJob } from '../jobs/job';
import type { Place, ScenarioRequest } from '../requests';

/** The name that `pathOf` gives a document that has never been saved. */
const UNTITLED = /untitled%3A([\w-]+)\.tea/g;

export interface Link {
  span: Span;
  uri: string;
}

/** The open documents, laid over the disk, with their compilations. */
export class Workspace {
  readonly documents = new TextDocuments(TextDocument);
  /** The folders that the editor has open. */
  folders: string[] = [];
  /** The editor's unsaved text of other files that a run may read, such as workloads, by URI. */
  unsaved: Record<string, string> = {};
  private readonly findings = new WeakMap<Compilation, Diagnostic[]>();
  private readonly compilations = new Map<string, Compilation>();

  private readonly reparser = new Reparser();

  constructor(readonly libraryRoot: string) {
    this.documents.onDidClose(() => this.reparser.clear());
  }

  /** Any file may be imported by any other, so a change to one outdates them all. */
  invalidate(): void {
    this.compilations.clear();
  }

  /** The editor's word counts for an untitled buffer. The suffix serves closed files, and clients that have one language for both kinds. */
  isScenario(uri: string): boolean {
    const language = this.documents.get(uri)?.languageId ?? '';
    return /^yaml\b/.test(language) || /\.ya?ml$/i.test(uri);
  }

  buffers(): Map<string, string> {
    const open = this.documents.all().map((it) => [it.uri, it.getText()]);
    const all = [...Object.entries(this.unsaved), ...open];
    return new Map(all.map(([uri, text]) => [pathOf(uri), text]));
  }

  /** `edited` texts, by path, lie over even the open documents. */
  files(edited: [string, string][] = []): NodeFiles {
    return new NodeFiles(this.libraryRoot, new Map([...this.buffers(), ...edited]));
  }

  textOf(path: string): string | undefined {
    return unlessUnreadable(() => this.files().readText(path));
  }

  namesIn(folder: string): string[] {
    return unlessUnreadable(() => this.files().list(folder)) ?? [];
  }

  /** The file that a path or a library name in another file stands for, if there is one. */
  follow(from: SourceFile, reference: string, shelf?: Shelf): string | undefined {
    const [files, folder] = [this.files(), dirname(from.path)];
    const path = unlessUnreadable(() =>
      shelf ? findFile(files, shelf, reference, folder) : files.join(folder, reference),
    );
    return path !== undefined && files.isFile(path) ? this.uriOf(path) : undefined;
  }

  /** Every `.tea` file that is open, or in an open folder. */
  protocolUris(): string[] {
    return this.urisOf(['.tea']).filter((uri) => !this.isScenario(uri));
  }

  /** Every scenario, likewise. */
  scenarioUris(): string[] {
    return this.urisOf(['.scenario.yaml', '.scenario.yml']).filter((uri) => this.isScenario(uri));
  }

  /** Whoever has the library in an open folder is working on it. */
  isInLibrary(path: string): boolean {
    return isInside(this.libraryRoot, path) && !this.folders.some((it) => isInside(it, path));
  }

  /** A file's name for people. It has the folder too, or the library, since two files may have one name. */
  labelOf(path: string): string {
    const folder = this.folders.find((it) => isInside(it, path));
    const name = folder ? relative(folder, path).replaceAll(sep, '/') : basename(path);
    return `${name.replace(UNTITLED, '$1')}${this.isInLibrary(path) ? ' (library)' : ''}`;
  }

  source(uri: string): SourceFile {
    return new SourceFile(pathOf(uri), this.textOf(pathOf(uri)) ?? '');
  }

  compilation(uri: string): Compilation {
    const compilation =
      this.compilations.get(uri) ??
      compile(this.source(uri), {
        resolveImport: importResolver(this.files()),
        parse: this.reparser.parse,
      });
    this.compilations.set(uri, compilation);
    return compilation;
  }

  /** A protocol's errors, or else its warnings. */
  diagnostics(uri: string): Diagnostic[] {
    const compilation = this.compilation(uri);
    const found = this.findings.get(compilation) ?? allDiagnostics(compilation);
    this.findings.set(compilation, found);
    return found;
  }

  editOf(edits: readonly Edit[]): WorkspaceEdit {
    const changes: WorkspaceEdit['changes'] = {};
    for (const { span, text } of edits)
      (changes[this.uriOf(span.file.path)] ??= []).push({ range: rangeOf(span), newText: text });
    return { changes };
  }

  /** In the editor's own spelling, if it has the file open. */
  uriOf(path: string): string {
    return (
      this.documents.keys().find((it) => pathOf(it) === resolve(path)) ??
      URI.file(resolve(path)).toString()
    );
  }

  jobFor({ uri, isTrusted = false }: ScenarioRequest): ScenarioJob {
    const { libraryRoot } = this;
    return {
      libraryRoot,
      buffers: this.buffers(),
      scenarioPath: pathOf(uri),
      overrides: [],
      isTrusted,
    };
  }

  /** Nothing for a place that is in no file, such as an override. */
  placeOf(location: SourceLocation | undefined): Place | undefined {
    if (location === undefined || !this.files().isFile(location.file)) return undefined;
    return { uri: this.uriOf(location.file), line: location.line, column: location.column };
  }

  locationOf(span: Span): Location {
    return { uri: this.uriOf(span.file.path), range: rangeOf(span) };
  }

  /** In a notification, an open folder's own path would push a file's name out of sight. */
  shorten(message: string): string {
    return this.folders.reduce(
      (text, folder) =>
        text.replaceAll(`'${folder}${sep}`, "'").replaceAll(`"${folder}${sep}`, '"'),
      message.replace(UNTITLED, '$1'),
    );
  }

  /** All open documents, and the files with these suffixes in the open folders. */
  private urisOf(suffixes: readonly string[]): string[] {
    const onDisk = this.folders.flatMap((folder) =>
      suffixes.flatMap((suffix) => [...filesBelow(folder, suffix)]),
    );
    return [...new Set([...this.documents.keys(), ...onDisk.map((path) => this.uriOf(path))])];
  }
}

function unlessUnreadable<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A document that has never been saved gets a path in the working folder. */
export function pathOf(uri: string): string {
  const { scheme, fsPath } = URI.parse(uri);
  return resolve(scheme === 'file' ? fsPath : `${encodeURIComponent(uri)}.tea`);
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
