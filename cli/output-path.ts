import { resolve } from 'node:path';
import { InputError } from '../sim-core/host/files';
import { SHELVES } from '../sim-core/host/library';
import type { NodeFiles } from '../sim-core/host/node-files';

/** Naming an output asks for it to be replaced, but a slip must not cost anyone a source file. */
export function outputPath(files: NodeFiles, path: string): string {
  const isSource = Object.values(SHELVES).some((it) => path.toLowerCase().endsWith(it.suffix));
  if (files.inputs.has(resolve(path)))
    throw new InputError(`Will not write to '${path}', which is an input.`);
  if (isSource)
    throw new InputError(`Will not write to '${path}', which is named like a source file.`);
  return path;
}
