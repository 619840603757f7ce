#!/usr/bin/env node
import { CommanderError } from 'commander';
import { installationAt } from '../server/installation';
import { InputError } from '../sim-core/host/files';
import { RESULT_FORMAT } from '../sim-core/results/result';
import { unreadable } from './diagnostics';
import { Exit } from './exit';
import { createProgram } from './program';
import { printErrors, printJson } from './terminal';

function finish(exit: Exit): void {
  process.exitCode = exit;
}

function report(error: unknown): void {
  if (error instanceof CommanderError)
    return finish(error.exitCode === 0 ? Exit.Fine : Exit.BadInput);
  if (!(error instanceof InputError)) throw error;
  const { json, text } = unreadable(error);
  printErrors([text]);
  if (process.argv.includes('--json')) printJson({ format: RESULT_FORMAT, diagnostics: [json] });
  finish(Exit.BadInput);
}

// The reader of a pipe, such as `head`, may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

createProgram(installationAt(__dirname), finish).parseAsync().catch(report);
