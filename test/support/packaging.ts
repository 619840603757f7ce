import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './paths';
import { sharedFolder } from './shared-folders';

const NAME = 'teapot.vsix';

/** The path of a .vsix of the current build. */
export function packageExtension() {
  const folder = sharedFolder('package', (draft) =>
    execFileSync('npm', ['run', '--silent', 'package', '--', join(draft, NAME)], {
      cwd: ROOT,
      stdio: 'pipe',
    }),
  );
  return join(folder, NAME);
}
