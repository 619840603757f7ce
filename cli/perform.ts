import { CommanderError, type Command } from 'commander';
import type { Installation } from '../server/installation';
import { DeadThreadError } from '../sim-core/checker/threads/dead-thread';
import type { NodeDisk } from '../sim-core/host/node-disk';
import { InputError } from '../sim-core/input-error';
import { unreadable } from './diagnostics';
import { Exit } from './exit';
import { outOfMemory, printJsonFailure, stopped } from './failure';
import { watchStreams } from './output';
import { createProgram, type Definition } from './program';
import { printErrors } from './terminal';

/** Does what the command line says. Whatever goes wrong is reported, and `finish` is told the status. */
export function perform(program: Command, finish: (exit: Exit) => void): void {
  program.parseAsync().catch((error: unknown) => finish(report(error)));
}

/** For a command that is not supervised. */
export function performDirectly(
  definitions: Readonly<Record<string, Definition>>,
  installation: Installation,
  files: NodeDisk,
): void {
  const finish = (exit: Exit): void => void (process.exitCode = exit);
  watchStreams();
  perform(createProgram(definitions, { files, installation, finish }), finish);
}

function report(error: unknown): Exit {
  if (error instanceof CommanderError) return reportUsage(error);
  if (error instanceof InputError) {
    const { json, text } = unreadable(error);
    printErrors([text]);
    printJsonFailure(json);
    return Exit.BadInput;
  }
  if (error instanceof DeadThreadError) return stopped('crashed', error.message);
  if (error instanceof RangeError && /allocation failed/.test(error.message)) return outOfMemory();
  // This is a fault of Teapot's own, and whoever mends it needs the stack.
  if (error instanceof Error) printErrors([error.stack ?? '']);
  return stopped('crashed', `It stopped unexpectedly: ${String(error)}`);
}

/** Commander has printed the message already. */
function reportUsage({ exitCode, code, message }: CommanderError): Exit {
  if (exitCode === 0) return Exit.Fine;
  printJsonFailure({
    severity: 'error',
    code: 'usage',
    message: code === 'commander.help' ? 'Name a command.' : message.replace(/^error: /, ''),
  });
  return Exit.BadInput;
}
