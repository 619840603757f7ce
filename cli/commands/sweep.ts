import { type Command, Option } from 'commander';
import { availableParallelism } from 'node:os';
import { basename, dirname } from 'node:path';
import { plain, plural } from '../../compiler/diagnostics';
import type { Installation } from '../../server/installation';
import { Journal } from '../../server/sweep/journal';
import { localPool } from '../../server/sweep/pool';
import { SbatchOptions } from '../../server/sweep/sbatch-options';
import { awaitEarlierJob, logFolderOf, slurmArray } from '../../server/sweep/slurm';
import { type Executor, type Shard, Sweep } from '../../server/sweep/sweep';
import { count } from '../../sim-core/display/figures';
import { isInside, type NodeDisk } from '../../sim-core/host/node-disk';
import { writeAtomically } from '../../sim-core/host/node-output';
import { guardStandardOutput } from '../../sim-core/host/node-output-guard';
import { InputError } from '../../sim-core/input-error';
import { loadScenario } from '../../sim-core/scenario/load';
import { whole } from '../../sim-core/schema/fields';
import { baselineNamed } from '../../sim-core/sweep/baseline';
import { sweepCsv, sweepJson } from '../../sim-core/sweep/formats';
import { ignoredInSweep } from '../../sim-core/sweep/ignored-settings';
import { MAX_POINTS } from '../../sim-core/sweep/plan';
import { sweepReport } from '../../sim-core/sweep/report';
import { summarise, type Summary } from '../../sim-core/sweep/summary';
import { formatDiagnostic } from '../diagnostics';
import { Exit } from '../exit';
import { stopped } from '../failure';
import { collect, JSON_FLAG, like, parseShard, SCENARIO_ARGUMENT, SET_FLAG } from '../flags';
import { findScenario } from '../names';
import type { Context } from '../program';
import {
  print,
  printErrors,
  printLines,
  progressBar,
  StatusLine,
  untilInterrupted,
} from '../terminal';

interface SweepFlags {
  set?: string[];
  field?: string[];
  baseline?: string | true;
  workers?: number;
  executor: 'local' | 'slurm';
  tasks?: number;
  shard?: Shard;
  merge?: string[] | true;
  journal?: string;
  fresh?: boolean;
  csv?: string;
  html?: string;
  json?: boolean;
  sbatchOptions: string[];
}

export function defineSweep(command: Command, { files, installation, finish }: Context): void {
  command
    .description("run every combination of a scenario's sweep lists, resuming where it stopped")
    .argument(...SCENARIO_ARGUMENT)
    .argument('[sbatch-options...]', 'with --executor slurm: options for sbatch, after --')
    .option(...SET_FLAG)
    .option(
      '--field <path>',
      'a result field to show, such as time.cycles; may be repeated',
      collect,
    )
    .option(
      '--baseline [key=value]',
      "compare each point with the one that has this value (default: the first list's first value)",
    )
    .option(
      '--workers <n>',
      'how many points, or Slurm tasks, run at once (default: one for each core, or no limit)',
      ...like(whole(1, MAX_POINTS).optional()),
    )
    .addOption(
      new Option('--executor <kind>', 'run on threads of this computer, or as a Slurm job array')
        .choices(['local', 'slurm'])
        .default('local'),
    )
    .option(
      '--tasks <n>',
      "the most tasks in the Slurm job array (default: the cluster's limit)",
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
}

async function sweepCommand(
  files: NodeDisk,
  installation: Installation,
  reference: string,
  flags: SweepFlags,
): Promise<Exit> {
  const scenarioPath = findScenario(files, reference);
  const folder = isInside(files.libraryRoot, scenarioPath) ? '.' : dirname(scenarioPath);
  const { libraryRoot } = installation;
  const overrides = flags.set ?? [];
  const sweep = new Sweep(
    { libraryRoot, buffers: new Map(), scenarioPath, overrides, isTrusted: true, folder },
    flags.journal,
  );
  const baseline =
    flags.baseline === undefined ? undefined : baselineNamed(sweep.plan.axes, flags.baseline);
  const sbatchOptions = new SbatchOptions(flags.executor === 'slurm' ? flags.sbatchOptions : []);
  const executor = executorFor(installation, flags, sbatchOptions);
  const merged = journalsToMerge(files, flags);
  const outputs = [flags.csv, flags.html].filter((it) => it !== undefined);
  guardStandardOutput(outputs);
  for (const log of sbatchOptions.logs()) sweep.guardOutputs([...outputs, log]);
  sweep.checkOutputs(outputs, merged);
  printWarnings(files, sweep);
  const points = sweep.pointsOf(flags.shard);
  const missing = new Set(flags.merge ? sweep.merge(merged) : []);
  if (!flags.merge && !(await execute(sweep, points, executor, flags, sbatchOptions)))
    return stopped('interrupted', 'Interrupted. The same command goes on from here.');

  const notice = sweep.releaseNotice(points.filter((point) => !missing.has(point)));
  if (notice !== undefined) printErrors([notice]);
  const summary = summarise(sweep.plan, sweep.read(points, missing), {
    field: flags.field,
    baseline,
  });
  sweep.checkOutputs(outputs, merged);
  const save = (path: string, text: string): void =>
    writeAtomically(path, { overwrite: true }, (write) => write(text));
  if (flags.csv) save(flags.csv, sweepCsv(summary));
  if (flags.html) save(flags.html, installation.renderSweep(basename(reference), summary).html);
  if (flags.json) for (const piece of sweepJson(summary, sweep.read(points, missing))) print(piece);
  else printLines(sweepReport(summary));
  const exit = exitFor(summary);
  if (exit === Exit.Incomplete) {
    const logs =
      flags.executor === 'slurm' ? ` The tasks' logs are in '${logFolderOf(sweep)}'.` : '';
    printErrors([`Some points have no result. Sweep again to run them.${logs}`]);
  }
  return exit;
}

/** Points print no warnings, and a whole sweep of the wrong protocol, or over a key that does nothing, is costly. */
function printWarnings(files: NodeDisk, { plan }: Sweep): void {
  const firstPoint = plan.overlaysFor(plan.choicesAt(0));
  const { diagnostics } = loadScenario(plan.file, files, firstPoint);
  const shadowed = diagnostics.filter(({ code }) => code === 'shadowed-file');
  printErrors([...shadowed, ...ignoredInSweep(plan, files)].map(plain).map(formatDiagnostic));
}

function executorFor(
  { workerPath, commandPath }: Installation,
  flags: SweepFlags,
  sbatchOptions: SbatchOptions,
): Executor {
  const { workers, tasks } = flags;
  if (flags.executor === 'local') {
    if (flags.sbatchOptions.length > 0 || tasks !== undefined)
      throw new InputError(
        `'${flags.sbatchOptions.at(0) ?? '--tasks'}' is for --executor slurm. A sweep takes one scenario.`,
      );
    return localPool(workerPath, workers ?? availableParallelism());
  }
  if (flags.shard)
    throw new InputError('--executor slurm makes its own shards, so leave out --shard.');
  return slurmArray({
    commandPath,
    sbatchOptions,
    maxTasks: tasks,
    maxRunning: workers,
    onSubmitted: (id, size) => printErrors([`Submitted job ${id}, with ${plural(size, 'task')}.`]),
  });
}

function journalsToMerge(files: NodeDisk, { merge }: SweepFlags): Journal[] {
  const others = Array.isArray(merge) ? merge : [];
  const stray = others.find((it) => !files.isFolder(it));
  if (stray !== undefined) throw new InputError(`Cannot merge '${stray}': it is not a folder.`);
  return others.map((it) => new Journal(it));
}

/** False if it was interrupted. */
async function execute(
  sweep: Sweep,
  points: readonly number[],
  executor: Executor,
  flags: SweepFlags,
  sbatchOptions: SbatchOptions,
): Promise<boolean> {
  const status = new StatusLine();
  const hasEnded = await untilInterrupted(async (signal) => {
    if (flags.executor === 'slurm')
      await awaitEarlierJob(sweep, sbatchOptions, signal, (name) =>
        printErrors([`Waiting for the job ${name}, of an earlier try. Ctrl-C cancels it.`]),
      );
    if (signal.aborted) return;
    const pending = sweep.claim(points, { isFresh: flags.fresh });
    const kept = points.length - pending.length;
    if (kept > 0)
      printErrors([`The journal has ${count(kept)} of ${plural(points.length, 'point')}.`]);
    const onProgress = (done: number): void =>
      status.show(
        `${progressBar((kept + done) / points.length)} ${count(Math.floor(kept + done))} of ${plural(points.length, 'point')}`,
      );
    if (pending.length > 0) await executor(sweep, pending, { signal, onProgress });
  }).finally(() => status.clear());
  const changed = hasEnded ? sweep.changedInputs(points) : [];
  if (changed.length > 0)
    printErrors([`Sweep again to catch up with what changed meanwhile: ${changed.join(', ')}.`]);
  return hasEnded;
}

function exitFor({ rows }: Summary): Exit {
  if (rows.some((it) => it.status === 'missing')) return Exit.Incomplete;
  if (rows.every((it) => it.status === 'passed')) return Exit.Fine;
  const isOfProtocol = rows.some((it) => it.problem?.location?.file.endsWith('.tea'));
  return rows.every((it) => it.status === 'refused') && !isOfProtocol
    ? Exit.BadInput
    : Exit.ProtocolAtFault;
}
