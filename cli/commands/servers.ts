import type { Command } from 'commander';
import { startDebugAdapter } from '../../server/debug/session';
import { startLanguageServer } from '../../server/language/server';
import type { Context } from '../program';

export function defineLsp(command: Command, { installation }: Context): void {
  command
    .description('serve the Language Server Protocol on standard input and output')
    .option('--stdio', 'accepted for the editors that pass it')
    .option('--clientProcessId <pid>', 'exit when this process does')
    .action(() => startLanguageServer(installation));
}

export function defineDap(command: Command, { installation }: Context): void {
  command
    .description('serve the Debug Adapter Protocol on standard input and output')
    .action(() => startDebugAdapter(installation));
}
