/** Mocha loads this first, so that its worker processes can share what is slow to make. */
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from './paths';

export function mochaGlobalSetup() {
  process.env.TEAPOT_TEST_SHARED = folderWith();
}

/** A folder that `fill` has filled once for the whole test run. Nobody may change it afterwards. */
export function sharedFolder(name, fill) {
  const path = join((process.env.TEAPOT_TEST_SHARED ??= folderWith()), name);
  if (existsSync(path)) return path;
  const draft = folderWith();
  fill(draft);
  try {
    renameSync(draft, path);
  } catch (error) {
    // Another worker may have got there first.
    if (!existsSync(path)) throw error;
  }
  return path;
}
