import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { URI } from 'vscode-uri';
import { locate, type SourceFile, type Span } from '../../compiler/source';
import { InputError } from '../../sim-core/input-error';
import { pathOf } from '../language/workspace';
import type { Conventions } from './conventions';
import type { ViewRow } from './messages';

/** A single letter before the colon is a Windows drive. */
const HAS_SCHEME = /^[a-z][\w+.-]+:/i;

/** Translates between the files of a run and the client's documents, which may be unsaved or untitled. */
export class Sources {
  /** Unsaved text, by absolute path. */
  readonly buffers = new Map<string, string>();
  /** The documents that have no file, by the paths that stand for them. */
  private readonly uris = new Map<string, string>();
  /** Those that the client can only get from us, such as an override. A reference is a place here, plus one. */
  private readonly served: SourceFile[] = [];

  constructor(
    private readonly conventions: Conventions,
    buffers: Record<string, string> = {},
  ) {
    for (const [name, text] of Object.entries(buffers)) {
      if (typeof text !== 'string')
        throw new InputError(`In "buffers", the text of '${name}' must be a string.`);
      const path = HAS_SCHEME.test(name) ? pathOf(name) : resolve(name);
      if (HAS_SCHEME.test(name) && !name.startsWith('file:')) this.uris.set(path, name);
      this.buffers.set(path, text);
    }
  }

  ourPath(name: string): string {
    const isDocument = HAS_SCHEME.test(name) && this.uris.has(pathOf(name));
    return isDocument ? pathOf(name) : this.conventions.ourPath(name);
  }

  /** Where a stack frame is, in the client's terms. */
  placeOf(span: Span): Pick<Dap.StackFrame, 'source' | 'line' | 'column'> {
    const { line, column } = locate(span);
    return {
      source: this.sourceOf(span.file),
      line: this.conventions.theirLine(line),
      column: this.conventions.theirColumn(column),
    };
  }

  /** Nothing, for text that the client has no document for. */
  linkTo(span: Span): ViewRow['location'] {
    const file = resolve(span.file.path);
    const uri = this.uris.get(file) ?? (existsSync(file) ? URI.file(file).toString() : undefined);
    return uri === undefined ? undefined : { ...locate(span), file, uri };
  }

  textOf(reference: number): string {
    const file: SourceFile | undefined = this.served[reference - 1];
    if (file === undefined) throw new InputError(`There is no source ${reference}.`);
    return file.text;
  }

  /** A message names an untitled document as the client does, and not by the path that stands for it. */
  reword(message: string): string {
    return [...this.uris].reduce((text, [path, uri]) => text.replaceAll(path, () => uri), message);
  }

  private sourceOf(file: SourceFile): Dap.Source {
    const path = resolve(file.path);
    const uri = this.uris.get(path);
    if (uri !== undefined) return { name: basename(URI.parse(uri).path), path: uri };
    const source = { name: basename(path), path: this.conventions.theirPath(path) };
    if (existsSync(path)) return source;
    if (!this.served.includes(file)) this.served.push(file);
    return { ...source, sourceReference: this.served.indexOf(file) + 1 };
  }
}
