import { spawnSync } from 'node:child_process';
import { CLI, folderWith } from './paths';

export function teapot(args, cwd = folderWith(), env = {}) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--max-old-space-size=1024', CLI, ...args],
    {
      cwd,
      env: { ...process.env, ...env },
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    },
  );
  return { status, stdout, stderr };
}
