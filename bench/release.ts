import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';

/** The commit of release 0.1.0. */
const FIRST_RELEASE = '842413a';

/** Builds the first release, to measure against, and returns its folder. Nothing, where git does not have it. */
export function buildFirstRelease(scratch: string): string | undefined {
  const folder = join(scratch, 'release');
  if (existsSync(join(folder, 'dist'))) return folder;
  let archive;
  try {
    archive = execFileSync('git', ['archive', FIRST_RELEASE], {
      maxBuffer: 2 ** 28,
      stdio: 'pipe',
    });
  } catch {
    return undefined;
  }
  mkdirSync(folder);
  execFileSync('tar', ['-x', '-C', folder], { input: archive });
  execFileSync('npm', ['ci', '--include=dev', '--ignore-scripts'], { cwd: folder, stdio: 'pipe' });
  execFileSync('npm', ['run', '--silent', 'build'], { cwd: folder });
  return folder;
}
