import { Command } from 'commander';
import { version } from '../package.json';
import type { Installation } from '../server/installation';
import type { NodeDisk } from '../sim-core/host/node-disk';
import type { Exit } from './exit';
import { emit } from './output';
import { print } from './terminal';

/** What a command is given. It tells `finish` its status. */
export interface Context {
  files: NodeDisk;
  installation: Installation;
  finish: (exit: Exit) => void;
}

/** Gives a command its description, its arguments, its flags and its action. */
export type Definition = (command: Command, context: Context) => void;

export function createProgram(
  definitions: Readonly<Record<string, Definition>>,
  context: Context,
): Command {
  const toStandardError = (text: string): void => emit({ to: 'stderr', text });
  context.files.codeOutput.sink = toStandardError;
  const program = new Command('teapot')
    .description('Check and simulate cache-coherence protocols written in Teapot.')
    .version(version)
    .addHelpText('after', "\nTo begin, try 'teapot list', or 'teapot run producer-consumer'.")
    .configureOutput({ writeOut: print, writeErr: toStandardError })
    .exitOverride();
  for (const [name, define] of Object.entries(definitions)) define(program.command(name), context);
  return program;
}
