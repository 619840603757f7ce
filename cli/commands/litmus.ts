import { type Command, Option } from 'commander';
import { availableParallelism, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import type { Installation } from '../../server/installation';
import type { LitmusJob, LitmusTested } from '../../server/jobs/job';
import { launch } from '../../server/jobs/launch';
import { DeadThreadError } from '../../sim-core/checker/threads/dead-thread';
import type { Files } from '../../sim-core/host/files';
import { libraryItems } from '../../sim-core/host/library';
import { requireWritable, writeAtomically } from '../../sim-core/host/node-output';
import { InputError } from '../../sim-core/input-error';
import { litmusSummary } from '../../sim-core/litmus/report';
import type { MemoryModel } from '../../sim-core/model/store-buffer';
import { MEMORY_MODELS } from '../../sim-core/model/store-buffer';
import { RESULT_FORMAT } from '../../sim-core/results/result';
import { whole } from '../../sim-core/schema/fields';
import { CHECK_FIELDS } from '../../sim-core/verification/options';
import { unreadable } from '../diagnostics';
import { Exit } from '../exit';
import { collect, JSON_FLAG, like } from '../flags';
import { findNamed, trialOf } from '../names';
import type { Context } from '../program';
import { printErrors, printJson, printLines, progressBar, StatusLine } from '../terminal';
import { constantsOf, programOf, PROTOCOLS } from './protocol';
import { exitFor, nameFrom } from './verdict';

interface LitmusFlags {
  protocol: string;
  memory: MemoryModel;
  oneBlock?: boolean;
  reorder: number;
  constant?: string[];
  workers?: number;
  maxStates?: number;
  maxSeconds?: number;
  save?: string;
  json?: boolean;
}

export function defineLitmus(command: Command, { files, installation, finish }: Context): void {
  command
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
      'how many earlier messages a message may pass',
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
      'give a test up after about this many states',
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
}

async function litmusCommand(
  files: Files,
  installation: Installation,
  references: string[],
  flags: LitmusFlags,
): Promise<Exit> {
  const { protocol: reference, memory, oneBlock, reorder, maxStates, maxSeconds, save } = flags;
  const paths =
    references.length > 0
      ? references.flatMap((each) => testsIn(files, each))
      : libraryItems(files, 'litmus').map(({ path }) => path);
  const program = programOf(files, reference, flags);
  if (program === undefined) return Exit.ProtocolAtFault;
  if (save !== undefined) requireWritable(save, { overwrite: false });

  const { path } = findNamed(files, reference, PROTOCOLS);
  const workers = Math.min(paths.length, flags.workers ?? availableParallelism());
  const { runs, refusals } = await runAll(installation.workerPath, workers, {
    kind: 'litmus',
    libraryRoot: files.libraryRoot,
    buffers: new Map(),
    paths,
    taken: new Int32Array(new SharedArrayBuffer(4)),
    subject: {
      protocol: resolve(path),
      constants: constantsOf(flags),
      savedAs: save && nameFrom(save, reference, path),
    },
    options: {
      memory,
      oneBlock,
      reorder,
      maxStates,
      maxSeconds,
      maxBytes: totalmem() / 2 / workers,
    },
  });

  const results = runs.map(({ result }) => result);
  const exits = results.map(({ verdict }) => exitFor(verdict));
  const witness = runs[exits.indexOf(Exit.ProtocolAtFault)]?.witness;
  const isSaved = save !== undefined && witness !== undefined;
  if (isSaved) writeAtomically(save, { overwrite: false }, (write) => write(witness));
  const unread = refusals.map(({ message, place }) => unreadable(new InputError(message, place)));
  printErrors([...new Set(unread.map(({ text }) => text))]);

  if (flags.json)
    printJson({
      format: RESULT_FORMAT,
      protocol: program.name,
      memory,
      tests: results,
      ...(unread.length > 0 && { diagnostics: unread.map(({ json }) => json) }),
    });
  else if (runs.length > 0)
    printLines([
      ...runs.flatMap(({ report }) => [...report, '']),
      litmusSummary(results, program.name, memory),
      ...(isSaved ? [`Replay the first witness with: ${trialOf('scenario', save)}`] : []),
    ]);
  if (unread.length > 0) return Exit.BadInput;
  return [Exit.ProtocolAtFault, Exit.Incomplete].find((exit) => exits.includes(exit)) ?? Exit.Fine;
}

function testsIn(files: Files, reference: string): string[] {
  if (!files.isFolder(reference)) return [findNamed(files, reference, ['litmus']).path];
  const within = (folder: string): string[] =>
    files.list(folder).flatMap((name) => {
      const path = join(folder, name);
      if (name.startsWith('.') || name === 'node_modules') return [];
      return files.isFolder(path) ? within(path) : /\.litmus$/i.test(name) ? path : [];
    });
  const paths = within(reference);
  if (paths.length === 0) throw new InputError(`The folder '${reference}' has no .litmus file.`);
  return paths;
}

/** Each worker takes the next test as it finishes one. */
async function runAll(
  workerPath: string,
  workers: number,
  job: LitmusJob,
): Promise<Pick<LitmusTested, 'runs' | 'refusals'>> {
  const line = new StatusLine();
  const done = new Array<number>(workers).fill(0);
  const report = (worker: number, count: number): void => {
    done[worker] = count;
    const total = done.reduce((sum, each) => sum + each, 0);
    line.show(`${progressBar(total / job.paths.length)} ${total} of ${job.paths.length} tests`);
  };
  const outcomes = await Promise.all(
    done.map((_, worker) =>
      launch<LitmusTested>(workerPath, job, undefined, (count) => report(worker, count)),
    ),
  );
  line.clear();
  const finished = outcomes.map((outcome) => {
    if (outcome.kind === 'finished') return outcome;
    throw new DeadThreadError(outcome.kind === 'refused' ? outcome.message : 'It was cancelled.');
  });
  const placeOf = (file: string): number => job.paths.indexOf(file);
  return {
    runs: finished
      .flatMap(({ runs }) => runs)
      .sort((a, b) => placeOf(a.result.file) - placeOf(b.result.file)),
    refusals: finished
      .flatMap(({ refusals }) => refusals)
      .sort((a, b) => placeOf(a.file) - placeOf(b.file)),
  };
}
