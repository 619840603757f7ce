import type { Command } from 'commander';
import { basename } from 'node:path';
import type { Installation } from '../../server/installation';
import { differencesBetween, namesOf } from '../../server/page/differences';
import type { Experiment } from '../../sim-core/assembly/experiment';
import { paragraphs } from '../../sim-core/display/figures';
import { readSource } from '../../sim-core/host/library';
import type { NodeDisk } from '../../sim-core/host/node-disk';
import { requireWritable, writeAtomically } from '../../sim-core/host/node-output';
import { guardOutputs, guardStandardOutput } from '../../sim-core/host/node-output-guard';
import { namedFiles } from '../../sim-core/named-files';
import { record, type Recording } from '../../sim-core/recording/recording';
import { comparisonReport } from '../../sim-core/reports/comparison';
import { runReport } from '../../sim-core/reports/run-report';
import { hasPassed, type Result } from '../../sim-core/results/result';
import { run } from '../../sim-core/run';
import { Exit } from '../exit';
import { experimentFor } from '../experiment';
import { JSON_FLAG, SCENARIO_ARGUMENT, SET_FLAG } from '../flags';
import { findScenario } from '../names';
import type { Context } from '../program';
import { printErrors, printJson, printLines, withProgress } from '../terminal';

interface RunFlags {
  set?: string[];
  log?: string;
  html?: string;
  compare?: string;
  details?: boolean;
  json?: boolean;
}

export function defineRun(command: Command, { files, installation, finish }: Context): void {
  command
    .description('simulate a scenario')
    .argument(...SCENARIO_ARGUMENT)
    .option(...SET_FLAG)
    .option('--log <file>', "write the messages as CSV, for 'predict'")
    .option('--html <file>', 'write the results page, as one self-contained file')
    .option(
      '--compare <scenario|key.path=value>',
      'set a second run beside this one, and say why their times differ',
    )
    .option(
      '--details',
      'show all the tables: nodes, messages, causes of misses, handlers, the predictor and the buses',
    )
    .option(...JSON_FLAG)
    .action(async (scenario: string, flags: RunFlags) =>
      finish(await runCommand(files, installation, scenario, flags)),
    );
}

async function runCommand(
  files: NodeDisk,
  installation: Installation,
  reference: string,
  flags: RunFlags,
): Promise<Exit> {
  const { set = [], compare, log, html } = flags;

  const experiment = experimentFor(files, reference, set, flags);
  if (typeof experiment === 'number') return experiment;
  const isSetting = compare?.includes('=') === true;
  const [rivalReference, rivalSet] =
    compare === undefined ? [] : isSetting ? [reference, [...set, compare]] : [compare, set];
  const rival = rivalReference && experimentFor(files, rivalReference, rivalSet ?? [], flags);
  if (typeof rival === 'number') {
    if (!flags.json) printErrors([`That is in the second run, which has --compare ${compare}.`]);
    return rival;
  }

  const outputs = [log, html].filter((it) => it !== undefined);
  guardStandardOutput(outputs);
  guardOutputs(outputs, inputsOf(files, reference, set));
  if (rivalReference) guardOutputs(outputs, inputsOf(files, rivalReference, rivalSet));
  for (const output of outputs) requireWritable(output, { overwrite: true });

  const recordings: Recording[] = [];
  const simulate = (writeLog?: (text: string) => void): Result => {
    const result = withProgress('Running', (onProgress) => {
      if (html === undefined && !rival) return run(experiment, { onProgress, writeLog });
      recordings.push(record(experiment, basename(reference), { onProgress, writeLog }));
      if (rival && compare)
        recordings.push(record(rival, isSetting ? compare : basename(compare), { onProgress }));
      return recordings[0].result;
    });
    // A workload may compute what it imports. No output has been replaced yet.
    guardOutputs(outputs, files.inputs.keys());
    return result;
  };
  const result =
    log === undefined ? simulate() : writeAtomically(log, { overwrite: true }, simulate);
  if (html !== undefined) {
    const page = await installation.renderPage(recordings);
    writeAtomically(html, { overwrite: true }, (write) => write(page.html));
  }
  if (flags.json) printJson({ ...result, compared: recordings.at(1)?.result });
  else printLines(rival ? reportOnBoth(recordings, flags) : runReport(result, flags));
  if (!flags.json) printErrors(adviceOn(experiment, result, recordings.at(1)?.result, flags));
  if (!flags.json && set.length > 0 && result.expectations?.some((it) => !it.met))
    printErrors([
      '',
      "The scenario's expectations were written for its own settings. To run without them, add --set 'expect={}'.",
    ]);
  return hasPassed(result) ? Exit.Fine : Exit.ProtocolAtFault;
}

/** What the user may want to do next. */
function adviceOn(
  {
    scenario: {
      settings: { workload },
    },
  }: Experiment,
  result: Result,
  compared: Result | undefined,
  { set, compare, details }: RunFlags,
): string[] {
  const isReplay =
    workload.kind === 'interleaving' || (workload.kind === 'counterexample' && !workload.litmus);
  const altered = [set && result, (set ?? compare?.includes('=')) ? compared : undefined];
  const advice: [boolean, string][] = [
    [
      isReplay && !result.failure,
      'The saved failure no longer happens. Verify again, since another order of events may still fail.',
    ],
    [
      altered.some((it) => it?.expectations?.some(({ met }) => !met)),
      "The scenario's expectations were written for its own settings. To run without them, add --set 'expect={}'.",
    ],
    [
      !details && !result.failure && process.stderr.isTTY,
      'Add --details for every table, or --html FILE for charts.',
    ],
  ];
  return advice.flatMap(([applies, text]) => (applies ? ['', text] : []));
}

/** A run's own report is shown if it was at fault, or with `--details`. */
function reportOnBoth(recordings: readonly Recording[], flags: RunFlags): string[] {
  const names = namesOf(recordings, differencesBetween(recordings[0], recordings[1]));
  const runs = recordings.map(({ result }, at) => ({ name: names[at], result }));
  return paragraphs([
    ...runs.map(({ result }) =>
      flags.details || !hasPassed(result) ? runReport(result, flags) : [],
    ),
    comparisonReport(runs),
  ]);
}

function* inputsOf(files: NodeDisk, reference: string, set?: string[]): Generator<string> {
  yield* namedFiles(readSource(files, findScenario(files, reference)), files, set);
  yield* files.inputs.keys();
}
