import { createHash } from 'node:crypto';
import { basename, relative, resolve, sep } from 'node:path';
import { isInside } from '../../sim-core/host/node-disk';
import { NodeFiles } from '../../sim-core/host/node-files';
import { InputError } from '../../sim-core/input-error';
import { MAX_NODES } from '../../sim-core/schema/fields';
import { traceSources } from '../../sim-core/workloads/traces/sources';

const PIECE_BYTES = 1 << 20;

/** What a point read, each with a digest of its content. Names hold no absolute path, so a journal can move. */
export type Inputs = Record<string, string>;

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}

/** Works out each input's digest once. */
export class Digests {
  private readonly known = new Map<string, string | undefined>();

  constructor(
    private readonly libraryRoot: string,
    private readonly buffers: ReadonlyMap<string, string>,
    private readonly folder: string,
  ) {}

  ofText(path: string, text: string): Inputs {
    const name = isInside(this.libraryRoot, path)
      ? `library:${portable(relative(this.libraryRoot, path))}`
      : `file:${portable(relative(this.folder, path))}`;
    return { [name]: digestOf(text) };
  }

  ofTrace(path: string): Inputs {
    const name = `trace:${portable(relative(this.folder, path))}`;
    return { [name]: this.current(name) ?? '' };
  }

  /** The paths of those that are no longer as they were. */
  changedAmong(inputs: Inputs): string[] {
    return Object.keys(inputs)
      .filter((name) => this.current(name) !== inputs[name])
      .map((name) => name.replace(/^\w+:/, ''));
  }

  pathOf(name: string): string {
    const folder = name.startsWith('library:') ? this.libraryRoot : this.folder;
    return resolve(folder, name.replace(/^\w+:/, ''));
  }

  private current(name: string): string | undefined {
    if (!this.known.has(name)) this.known.set(name, this.read(name));
    return this.known.get(name);
  }

  private read(name: string): string | undefined {
    const path = this.pathOf(name);
    const files = new NodeFiles(this.libraryRoot, this.buffers);
    try {
      return name.startsWith('trace:')
        ? traceDigest(files, path)
        : digestOf(files.readText(path, { isData: true }));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}

/** A trace may be a folder or a pattern, and then a new file changes it too. */
function traceDigest(files: NodeFiles, path: string): string {
  traceSources(files, path, MAX_NODES);
  const hash = createHash('sha256');
  const piece = new Uint8Array(PIECE_BYTES);
  for (const member of [...files.inputs.keys()]) {
    const source = files.open(member);
    hash.update(`${basename(member)} ${source.size}`);
    for (let at = 0; at < source.size; at += PIECE_BYTES)
      hash.update(piece.subarray(0, source.read(piece, at)));
  }
  return digestOf(hash.digest('hex'));
}

function portable(path: string): string {
  return path.replaceAll(sep, '/');
}
