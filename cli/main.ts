#!/usr/bin/env node
import { CommanderError } from 'commander';
import { installationAt } from '../server/installation';
import { InputError } from '../sim-core/host/files';
import { formatDiagnostic } from './diagnostics';
import { Exit } from './exit';
import { createProgram } from './program';
import { printErrors } from './terminal';

function finish(exit: Exit): void {
  process.exitCode = exit;
}

function report(error: unknown): void {
  if (error instanceof CommanderError)
    return finish(error.exitCode === 0 ? Exit.Fine : Exit.BadInput);
  if (!(error instanceof InputError)) throw error;
  const { place, message } = error;
  printErrors([
    place
      ? formatDiagnostic({ ...place, severity: 'error', code: 'unreadable', message })
      : `teapot: ${message}`,
  ]);
  finish(Exit.BadInput);
}

// The reader of a pipe, such as `head`, may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

createProgram(installationAt(__dirname), finish).parseAsync().catch(report);
