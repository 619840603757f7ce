import { Command, InvalidArgumentError } from 'commander';
import type { z } from 'zod';
import { version } from '../package.json';
import { startDebugAdapter } from '../server/debug/session';
import { startLanguageServer } from '../server/language/server';
import { NodeFiles } from '../sim-core/host/node-files';
import { machineSchema } from '../sim-core/scenario/machine-schema';
import { predictorSchema } from '../sim-core/scenario/schema';
import { checkCommand } from './commands/check';
import { listCommand, newCommand } from './commands/library';
import { predictCommand, type PredictFlags } from './commands/predict';
import { runCommand, type RunFlags } from './commands/run';
import type { Exit } from './exit';
import type { Installation } from '../server/installation';

const JSON_FLAG = ['--json', 'print one JSON document and nothing else'] as const;

export function createProgram(installation: Installation, finish: (exit: Exit) => void): Command {
  const files = new NodeFiles(installation.libraryRoot);
  const program = new Command('teapot')
    .description('Check and simulate cache-coherence protocols written in Teapot.')
    .version(version)
    .exitOverride();

  program
    .command('check')
    .description('report mistakes in protocols and scenarios')
    .argument('<files...>', '.tea and .scenario.yaml files, or library names')
    .option(...JSON_FLAG)
    .action((paths: string[], flags: { json?: boolean }) =>
      finish(checkCommand(files, paths, flags)),
    );

  program
    .command('run')
    .description('simulate a scenario')
    .argument('<scenario>', 'a .scenario.yaml file, or a library name')
    .option(
      '--set <key.path=value>',
      "override one of the scenario's keys; may be repeated",
      collect,
    )
    .option('--log <file>', "write the messages as CSV, for 'predict'")
    .option('--html <file>', 'write the results page, as one self-contained file')
    .option('--compare <scenario|key.path=value>', 'with --html, set a second run beside this one')
    .option('--details', 'also show every node and handler, signature arcs and the busiest blocks')
    .option(...JSON_FLAG)
    .action(async (scenario: string, flags: RunFlags) =>
      finish(await runCommand(files, installation, scenario, flags)),
    );

  const { depth, filter, warmupMessages } = predictorSchema.shape;
  program
    .command('predict')
    .description('run Cosmos on a message log from any simulator')
    .argument('<log>', 'CSV with the columns node,role,block,sender,type')
    .option('--depth <n>', 'messages in a history register', ...like(depth))
    .option('--filter <n>', 'misses in a row that a prediction survives', ...like(filter))
    .option('--per-sender', 'keep a register for each block and sender')
    .option(
      '--warmup-messages <n>',
      'messages to learn from before counting',
      ...like(warmupMessages),
    )
    .option(
      '--block-bytes <n>',
      'block size, for the memory overhead',
      ...like(machineSchema.shape.blockBytes),
    )
    .option(...JSON_FLAG)
    .action(async (log: string, flags: PredictFlags) =>
      finish(await predictCommand(files, log, flags)),
    );

  program
    .command('list')
    .description('show the library')
    .option(...JSON_FLAG)
    .action((flags: { json?: boolean }) => finish(listCommand(files, flags)));

  program
    .command('new')
    .description('copy a library protocol or scenario, to start from')
    .argument('<name>', 'its name in the library')
    .argument('[destination]', 'a new file, or a folder')
    .action((name: string, destination?: string) => finish(newCommand(files, name, destination)));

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

  return program;
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** A flag's parser and default, taken from the scenario key that means the same. */
function like(key: z.ZodType<number>): [(text: string) => number, number] {
  const parse = (text: string): number => {
    const parsed = key.safeParse(/^\d+$/.test(text) ? Number(text) : text);
    if (!parsed.success)
      throw new InvalidArgumentError(`It must be ${parsed.error.issues[0].message}.`);
    return parsed.data;
  };
  return [parse, key.parse(undefined)];
}
