import {
  closeSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  statSync,
  type Stats,
} from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../input-error';
import { CodeOutput } from './code-output';
import type { ByteSource, Files } from './files';
import { causeOf } from './node-errors';

import { decodeText } from './text';

const MAX_TEXT_BYTES = 16 * 2 ** 20;

/** Runs a file operation, and turns its failure into a sentence. */
export function attempt<Result>(verb: string, path: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot ${verb} '${path}': ${causeOf(error as Error)}.`);
  }
}

/** The disk, seen through an editor's unsaved buffers, which are keyed by absolute path. It runs no code. */
export class NodeDisk implements Files {
  /** Every file that has been read, by absolute path, with its text if it was read whole. */
  readonly inputs = new Map<string, string | undefined>();
  /** Standard output carries JSON or a protocol, so by default the text goes to standard error. */
  readonly codeOutput = new CodeOutput((text) => process.stderr.write(text));

  constructor(
    readonly libraryRoot: string,
    private readonly buffers: ReadonlyMap<string, string> = new Map(),
  ) {}

  readText(path: string, { isData = false } = {}): string {
    const text = this.buffers.get(resolve(path)) ?? readWhole(path, isData);
    this.inputs.set(resolve(path), text);
    return text;
  }

  open(path: string): ByteSource {
    this.inputs.set(resolve(path), undefined);
    const unsaved = this.buffers.get(resolve(path));
    if (unsaved !== undefined) {
      const bytes = Buffer.from(unsaved);
      const read: ByteSource['read'] = (buffer, position) => bytes.subarray(position).copy(buffer);
      return { path, size: bytes.length, read };
    }
    const read: ByteSource['read'] = (buffer, position) =>
      attempt('read', path, () => readPiece(path, buffer, position));
    return { path, size: sizeOf(path), read };
  }

  runModule(path: string): unknown {
    throw new InputError(`'${path}' is code, which runs only in a trusted workspace.`);
  }

  isFile(path: string): boolean {
    return this.buffers.has(resolve(path)) || statsOf(path)?.isFile() === true;
  }

  isFolder(path: string): boolean {
    return statsOf(path)?.isDirectory() === true;
  }

  isSamePath(one: string, other: string): boolean {
    return relative(one, other) === '';
  }

  list(folder: string): string[] {
    return attempt('read', folder, () => readdirSync(folder).sort());
  }

  join(folder: string, ...below: string[]): string {
    return isAbsolute(below[0]) ? join(...below) : join(folder, ...below);
  }

  folderOf(path: string): string {
    return dirname(path);
  }
}

/** On Windows, whatever the case of the drive's letter. */
export function isInside(folder: string, path: string): boolean {
  const below = relative(folder, path);
  return below.split(sep)[0] !== '..' && !isAbsolute(below);
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function readWhole(path: string, isData: boolean): string {
  if (sizeOf(path) > MAX_TEXT_BYTES && !isData) {
    throw new InputError(
      `Cannot read '${path}': a protocol, a design, a scenario, a litmus test or a file of code may have at most 16 MiB.`,
    );
  }
  return attempt('read', path, () => decodeText(readFileSync(path)));
}

function sizeOf(path: string): number {
  const stats = attempt('read', path, () => statSync(path));
  if (stats.isFile()) return stats.size;
  const cause = stats.isDirectory() ? 'it is a folder' : 'it is not an ordinary file';
  throw new InputError(`Cannot read '${path}': ${cause}.`);
}

/** Opening for each piece costs little, and leaves nothing to close when a run is abandoned. */
function readPiece(path: string, buffer: Uint8Array, position: number): number {
  const descriptor = openSync(path, 'r');
  try {
    let filled = 0;
    for (let count = -1; count !== 0 && filled < buffer.length; filled += count) {
      count = readSync(descriptor, buffer, filled, buffer.length - filled, position + filled);
    }
    return filled;
  } finally {
    closeSync(descriptor);
  }
}

/** The files with a suffix in a folder and below it. It follows no link to a folder, and leaves out hidden ones and `node_modules`. */
export function* filesBelow(folder: string, suffix: string): Generator<string> {
  let entries;
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch {
    return;
  }
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    if (entry.isDirectory()) yield* filesBelow(join(folder, entry.name), suffix);
    else if (entry.name.toLowerCase().endsWith(suffix)) yield join(folder, entry.name);
  }
}
