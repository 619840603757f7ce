// Exits with 0 if node_modules is complete. Shells differ on how to hide what `npm ls` prints.
import { spawnSync } from 'node:child_process';
import process from 'node:process';

process.exit(spawnSync('npm ls --include=dev', { shell: true, stdio: 'ignore' }).status ?? 1);
