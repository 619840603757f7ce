import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith, ROOT } from './paths';

let vsix;

/** The path of a .vsix of the current build. */
export function packageExtension() {
  if (vsix) return vsix;
  vsix = join(folderWith(), 'teapot.vsix');
  execFileSync('npm', ['run', '--silent', 'package', '--', vsix], { cwd: ROOT, stdio: 'pipe' });
  return vsix;
}
