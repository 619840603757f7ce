import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  linkSync,
  lstatSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../input-error';
import { attempt } from './node-disk';
import { encodeLike } from './text';

const FLUSH_CHARACTERS = 1 << 16;

/** They are told of each temporary file, so that another process can remove it if this one dies. */
export const temporaryListeners: ((path: string) => void)[] = [];

/**
 * Writes a file beside its destination and then moves it there, so that the destination is never
 * seen half written. `produce` may write any amount, a piece at a time.
 */
export function writeAtomically<Value>(
  path: string,
  { overwrite }: { overwrite: boolean },
  produce: (write: (text: string) => void) => Value,
): Value {
  const { target, temporary, descriptor } = begin(path, overwrite);
  let pending = '';
  const flush = (): void => {
    attempt('write', path, () => writeFileSync(descriptor, pending));
    pending = '';
  };
  try {
    let value: Value;
    try {
      value = produce((text) => {
        if ((pending += text).length >= FLUSH_CHARACTERS) flush();
      });
      flush();
    } finally {
      closeSync(descriptor);
    }
    attempt('write', path, () => (overwrite ? renameSync : createFrom)(temporary, target));
    return value;
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Throws what `writeAtomically` would throw at its start, so that no work is spent on a bad path. */
export function requireWritable(path: string, { overwrite }: { overwrite: boolean }): void {
  const { temporary, descriptor } = begin(path, overwrite);
  closeSync(descriptor);
  rmSync(temporary);
}

function begin(
  path: string,
  overwrite: boolean,
): { target: string; temporary: string; descriptor: number } {
  return attempt('write', path, () => {
    if (!/[^/]$/.test(path)) throw new InputError(`Cannot write '${path}': it names no file.`);
    if (!overwrite && lstatSync(path, { throwIfNoEntry: false }) !== undefined)
      throw new InputError(`Cannot write '${path}': it exists already.`);
    const target = overwrite ? replaceable(path) : path;
    const temporary = temporaryFor(target);
    const descriptor = openSync(temporary, 'wx');
    for (const listener of temporaryListeners) listener(temporary);
    return { target, temporary, descriptor };
  });
}

/** The file behind any link. Renaming over a device or a pipe would destroy it. */
function replaceable(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats === undefined) return path;
  if (stats.isFile()) return realpathSync.native(path);
  throw new InputError(
    `Cannot write '${path}': it is ${stats.isDirectory() ? 'a folder' : 'not an ordinary file'}.`,
  );
}

/** Either way fails if the destination exists, with no gap after the check. Some disks have no links. */
function createFrom(temporary: string, path: string): void {
  try {
    linkSync(temporary, path);
  } catch {
    copyFileSync(temporary, path, constants.COPYFILE_EXCL);
  }
}

/** Replaces a user's text atomically. The file keeps its encoding and permissions, and a link to it stays a link. */
export function rewriteText(path: string, text: string): void {
  attempt('write', path, () => {
    const target = realpathSync(path);
    const temporary = temporaryFor(target);
    closeSync(openSync(target, 'r+'));
    try {
      writeFileSync(temporary, encodeLike(readFileSync(target), text));
      chmodSync(temporary, statSync(target).mode);
      renameSync(temporary, target);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}

/** A process's number would not do: machines that share a disk give out the same numbers. */
function temporaryFor(path: string): string {
  return join(dirname(path), `.teapot-${randomBytes(6).toString('hex')}.tmp`);
}
