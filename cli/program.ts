import { Command, Option } from 'commander';
import { version } from '../package.json';
import type { Installation } from '../server/installation';
import { MEASURED_REFERENCES } from '../sim-core/estimate/measure';
import { NodeFiles } from '../sim-core/host/node-files';
import { MEMORY_MODELS } from '../sim-core/model/store-buffer';
import { CORE_KEYS } from '../sim-core/parts/core-keys';
import { predictorSchema } from '../sim-core/predictor/keys';
import { size, whole } from '../sim-core/schema/fields';
import { MAX_POINTS } from '../sim-core/sweep/plan';
import { CHECK_FIELDS } from '../sim-core/verification/options';
import { DESIGN_MODEL_FIELDS } from '../sim-core/workloads/interleaving-schema';
import { checkCommand } from './commands/check';
import { estimateCommand, type EstimateFlags } from './commands/estimate';
import { EXPORT_FORMATS, exportCommand, type ExportFlags } from './commands/export';
import { fmtCommand, type FmtFlags } from './commands/fmt';
import { listCommand, newCommand } from './commands/library';
import type { LitmusFlags } from './commands/litmus';
import { litmusCommand } from './commands/litmus';
import { predictCommand, type PredictFlags } from './commands/predict';
import { runCommand, type RunFlags } from './commands/run';
import { sweepCommand, type SweepFlags } from './commands/sweep';
import type { VerifyFlags } from './commands/verdict';
import { verifyCommand } from './commands/verify';
import type { Exit } from './exit';
import {
  collect,
  flagsGiven,
  JSON_FLAG,
  like,
  parseShard,
  SET_FLAG,
  withModelFlags,
} from './flags';
import { emit } from './output';
import { print } from './terminal';

const SCENARIO = ['<scenario>', 'a .scenario.yaml file, or a library name'] as const;

/** Every command but the two servers, which would slow the start of a run. */
export function createProgram(installation: Installation, finish: (exit: Exit) => void): Command {
  const files = new NodeFiles(installation.libraryRoot);
  const toStandardError = (text: string): void => emit({ to: 'stderr', text });
  files.codeOutput.sink = toStandardError;
  const program = new Command('teapot')
    .description('Check and simulate cache-coherence protocols written in Teapot.')
    .version(version)
    .configureOutput({ writeOut: print, writeErr: toStandardError })
    .exitOverride();

  program
    .command('check')
    .description('report mistakes in protocols, scenarios and presets')
    .argument('<files...>', '.tea and .yaml files, or library names')
    .option(...JSON_FLAG)
    .action((paths: string[], flags: { json?: boolean }) =>
      finish(checkCommand(files, paths, flags)),
    );

  program
    .command('run')
    .description('simulate a scenario')
    .argument(...SCENARIO)
    .option(...SET_FLAG)
    .option('--log <file>', "write the messages as CSV, for 'predict'")
    .option('--html <file>', 'write the results page, as one self-contained file')
    .option(
      '--compare <scenario|key.path=value>',
      'set a second run beside this one, and say why their times differ',
    )
    .option('--details', 'also show every node and handler, signature arcs and the busiest blocks')
    .option(...JSON_FLAG)
    .action(async (scenario: string, flags: RunFlags) =>
      finish(await runCommand(files, installation, scenario, flags)),
    );

  program
    .command('sweep')
    .description("run every combination of a scenario's sweep lists, resuming where it stopped")
    .argument(...SCENARIO)
    .argument('[sbatch-options...]', 'after --, with --executor slurm')
    .option(...SET_FLAG)
    .option(
      '--field <path>',
      'a result field to show, such as time.cycles; may be repeated',
      collect,
    )
    .option(
      '--baseline [key=value]',
      'compare the other points with these, seed by seed (default: the first of the first list)',
    )
    .option(
      '--workers <n>',
      'how many points, or Slurm tasks, run at once (default: one for each core, or no limit)',
      ...like(whole(1, MAX_POINTS).optional()),
    )
    .addOption(
      new Option('--executor <kind>', 'threads on this machine, or a job array')
        .choices(['local', 'slurm'])
        .default('local'),
    )
    .option(
      '--tasks <n>',
      "the most that the job array has (default: the cluster's limit)",
      ...like(whole(1, MAX_POINTS).optional()),
    )
    .option('--shard <i/n>', 'run only every nth point, from the ith', parseShard)
    .addOption(
      new Option(
        '--merge [journals...]',
        'run nothing, and report what the shards found',
      ).conflicts(['shard', 'fresh', 'executor']),
    )
    .option('--journal <folder>', 'where finished points are kept (default: .teapot/sweeps/NAME)')
    .option('--fresh', 'run again even the points that the journal has')
    .option('--csv <file>', 'write a row for each point')
    .option('--html <file>', 'write the results page, with charts')
    .option(...JSON_FLAG)
    .action(async (scenario: string, sbatchOptions: string[], flags: SweepFlags) =>
      finish(await sweepCommand(files, installation, scenario, { ...flags, sbatchOptions })),
    );

  program
    .command('estimate')
    .description('measure a scenario in one short run, and solve the mean-value model')
    .argument(...SCENARIO)
    .option(...SET_FLAG)
    .option(
      '--references <n>',
      'about how many to measure, at most',
      ...like(whole(1, Number.MAX_SAFE_INTEGER).default(MEASURED_REFERENCES)),
    )
    .option('--compare', "simulate too, and give the estimate's error")
    .option(...JSON_FLAG)
    .action((scenario: string, flags: EstimateFlags) =>
      finish(estimateCommand(files, scenario, flags)),
    );

  const { depth, filter, warmupMessages } = predictorSchema.shape;
  program
    .command('predict')
    .description('run predictors on a message log from any simulator')
    .argument('<log>', "CSV with the columns node,role,block,sender,type, or gem5's ProtocolTrace")
    .option(
      '--predictor <name>',
      'cosmos (the default), last, msp, vmsp or your own file; may be repeated',
      collect,
    )
    .option('--reads <types>', 'the messages that ask for a block to read, between commas')
    .option('--writes <types>', 'those that ask to write or to upgrade')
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
      ...like(CORE_KEYS.machine.blockBytes),
    )
    .option(...JSON_FLAG)
    .action(async (log: string, flags: PredictFlags) =>
      finish(await predictCommand(files, log, flags)),
    );

  withModelFlags(program.command('verify'))
    .description(
      "model-check a protocol, an interface's design, or a scenario's interface and snooper",
    )
    .argument('<protocol>', 'a .tea or .scenario.yaml file, or a library name')
    .option('--no-symmetry', 'keep every state, with neither symmetry nor the partial order')
    .option('--no-partial-order', 'move all the blocks together, and not one at a time')
    .addOption(
      new Option('--memory <model>', 'for a design: which stores may wait in a buffer')
        .choices(MEMORY_MODELS)
        .default('tso'),
    )
    .option(
      '--messages <n>',
      'for a design: how many go each way',
      ...like(DESIGN_MODEL_FIELDS.messages),
    )
    .option(
      '--store-buffer <n>',
      'for a design: the stores that each buffer holds',
      ...like(DESIGN_MODEL_FIELDS.storeBuffer),
    )
    .option(
      '--message-bytes <n>',
      'for a design: the largest packet',
      ...like(DESIGN_MODEL_FIELDS.messageBytes),
    )
    .option(
      '--threads <n>',
      'how many search at once (default: one for each core, up to 8)',
      ...like(CHECK_FIELDS.threads),
    )
    .option('--max-states <n>', 'give up after about this many', ...like(CHECK_FIELDS.maxStates))
    .option('--max-seconds <n>', 'give up after this long', ...like(CHECK_FIELDS.maxSeconds))
    .option(
      '--max-memory <size>',
      "give up beyond this; by default, half the machine's",
      ...like(size(2 ** 20, 2 ** 40).optional()),
    )
    .option(
      '--random <walks>',
      'take random walks instead, and shrink a failure',
      ...like(whole(1, 2 ** 31).optional()),
    )
    .option('--seed <n>', 'for --random', ...like(whole(0, 2 ** 32 - 1).default(1)))
    .option('--save <file>', 'save a counterexample as a new .scenario.yaml, to run or debug')
    .option(...SET_FLAG)
    .option(...JSON_FLAG)
    .action((reference: string, flags: VerifyFlags, command: Command) =>
      finish(
        verifyCommand(files, installation, reference, { ...flags, given: flagsGiven(command) }),
      ),
    );

  program
    .command('litmus')
    .description('run litmus tests over a protocol, and compare their outcomes with a memory model')
    .argument(
      '[tests...]',
      ".litmus files, folders of them, or library names (default: the library's suite)",
    )
    .option('--protocol <name>', 'a .tea file, or a library name', 'stache')
    .addOption(
      new Option('--memory <model>', "the processors' memory model")
        .choices(MEMORY_MODELS)
        .default('tso'),
    )
    .option('--one-block', 'put all the locations in one block')
    .option(
      '--reorder <n>',
      'how many earlier messages one may pass',
      ...like(CHECK_FIELDS.reorder),
    )
    .option(
      '--constant <NAME=VALUE>',
      "set one of the protocol's constants; may be repeated",
      collect,
    )
    .option(
      '--workers <n>',
      'how many tests run at once (default: one for each core)',
      ...like(whole(1, 256).optional()),
    )
    .option(
      '--max-states <n>',
      'give a test up after about this many',
      ...like(CHECK_FIELDS.maxStates),
    )
    .option('--max-seconds <n>', 'give a test up after this long', ...like(CHECK_FIELDS.maxSeconds))
    .option(
      '--save <file>',
      "save the first failure's witness as a new .scenario.yaml, to run or debug",
    )
    .option(...JSON_FLAG)
    .action(async (tests: string[], flags: LitmusFlags) =>
      finish(await litmusCommand(files, installation, tests, flags)),
    );

  withModelFlags(program.command('export'))
    .description('write a protocol in another form; the model flags are for Murphi')
    .argument('<protocol>', 'a .tea file, or a library name')
    .addOption(
      new Option('--to <form>', 'Murphi, C, a Graphviz diagram, or a table of states by events')
        .choices(EXPORT_FORMATS)
        .makeOptionMandatory(),
    )
    .option(
      '--block-bytes <n>',
      'for C, which fixes BlockWords',
      ...like(CORE_KEYS.machine.blockBytes),
    )
    .option('-o, --output <file>', 'in place of standard output')
    .addOption(
      new Option(
        '--scalarsets',
        'for Murphi: make the nodes a scalarset, so that it can use symmetry',
      ).conflicts('symmetry'),
    )
    .option('--no-symmetry', 'accepted, as for verify; it is the default here')
    .action((reference: string, flags: ExportFlags) =>
      finish(exportCommand(files, reference, flags)),
    );

  program
    .command('fmt')
    .description('lay protocols out in the one style, in place')
    .argument('<files...>', '.tea files, or folders of them')
    .option('--check', 'change nothing, and exit with 1 if something would change')
    .option('--short', "also convert from the paper's form to the short one")
    .option(...JSON_FLAG)
    .action((paths: string[], flags: FmtFlags) => finish(fmtCommand(files, paths, flags)));

  program
    .command('list')
    .description('show the library')
    .option(...JSON_FLAG)
    .action((flags: { json?: boolean }) => finish(listCommand(files, flags)));

  program
    .command('new')
    .description('copy an item of the library, to start from')
    .argument('<name>', 'its name, or shelf and name, as in scenario:limitless')
    .argument('[destination]', 'a new file, or a folder')
    .action((name: string, destination?: string) => finish(newCommand(files, name, destination)));

  return program;
}
