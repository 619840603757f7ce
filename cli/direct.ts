/** The entry point of the commands that run in the launcher's own process. */
import { startDebugAdapter } from '../server/debug/session';
import { installationAt } from '../server/installation';
import { startLanguageServer } from '../server/language/server';
import type { Exit } from './exit';
import { watchStreams } from './output';
import { perform } from './perform';
import { createProgram } from './program';

function finish(exit: Exit): void {
  process.exitCode = exit;
}

const installation = installationAt(__dirname);
const program = createProgram(installation, finish);

program
  .command('lsp')
  .description('serve the Language Server Protocol on standard input and output')
  .option('--stdio', 'accepted for the editors that pass it')
  .option('--clientProcessId <pid>', 'exit when this process does')
  .action(() => startLanguageServer(installation));

program
  .command('dap')
  .description('serve the Debug Adapter Protocol on standard input and output')
  .action(() => startDebugAdapter(installation));

watchStreams();
perform(program, finish);
