import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../..');
export const LIBRARY = join(ROOT, 'library');
export const CLI = join(ROOT, 'dist/teapot.cjs');

/** A test of reference material that lives beside the repository, and is skipped where it does not. */
export function itWithShared(relative, title, test) {
  const path = join(ROOT, '../shared', relative);
  if (existsSync(path)) it(title, () => test(path));
  else it.skip(`${title} (needs ../shared/${relative})`);
}

const scratch = mkdtempSync(join(tmpdir(), 'teapot-test-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, 'case-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}
