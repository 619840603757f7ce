import { closeSync, linkSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from './node-files';

const FLUSH_CHARACTERS = 1 << 16;

/**
 * Writes a file beside its destination and then moves it there, so that the destination is never
 * seen half written. `produce` may write any amount, a piece at a time.
 */
export function writeAtomically<Value>(
  path: string,
  { overwrite }: { overwrite: boolean },
  produce: (write: (text: string) => void) => Value,
): Value {
  const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
  const descriptor = attempt('write', path, () => openSync(temporary, 'w'));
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
    // Linking fails if the destination exists, with no gap between the check and the move.
    attempt('write', path, () => (overwrite ? renameSync : linkSync)(temporary, path));
    return value;
  } finally {
    rmSync(temporary, { force: true });
  }
}
