import type { Command } from 'commander';
import { didYouMean } from '../../compiler/diagnostics';
import { paragraphs } from '../../sim-core/display/figures';
import type { ByteSource, Files } from '../../sim-core/host/files';
import { shelvesWith } from '../../sim-core/host/library';
import { readLines, readRows, sampleOf } from '../../sim-core/host/node-csv';
import { InputError } from '../../sim-core/input-error';
import { CORE_KEYS } from '../../sim-core/parts/core-keys';
import type { Gem5Account } from '../../sim-core/predictor/gem5-log';
import { describeGem5Account, Gem5Log, isGem5Trace } from '../../sim-core/predictor/gem5-log';
import type { KindSettings, PredictorSettings } from '../../sim-core/predictor/keys';
import { BUILT_IN_KINDS, predictorSchema, rivalSchema } from '../../sim-core/predictor/keys';
import { entrantsOf, titleOfPredictor } from '../../sim-core/predictor/kinds';
import { plainForm } from '../../sim-core/predictor/labels';
import type { RequestNames } from '../../sim-core/predictor/log-predictor';
import { LogPredictor } from '../../sim-core/predictor/log-predictor';
import type { LogWarning } from '../../sim-core/predictor/message-log';
import { CsvLog, LOG_COLUMNS } from '../../sim-core/predictor/message-log';
import {
  predictorDetails,
  predictorReport,
  rateTable,
} from '../../sim-core/reports/predictor-report';
import { RESULT_FORMAT } from '../../sim-core/results/result';
import { listOf } from '../../sim-core/schema/fields';
import { formatDiagnostic } from '../diagnostics';
import { Exit } from '../exit';
import { collect, JSON_FLAG, like } from '../flags';
import type { Context } from '../program';
import { printErrors, printJson, printLines } from '../terminal';

interface PredictFlags {
  predictor?: string[];
  depth: number;
  filter: number;
  perSender?: boolean;
  reads?: string;
  writes?: string;
  warmupMessages: number;
  blockBytes: number;
  json?: boolean;
}

export function definePredict(command: Command, { files, finish }: Context): void {
  const { depth, filter, warmupMessages } = predictorSchema.shape;
  command
    .description('run predictors on a message log from any simulator')
    .argument('<log>', "CSV with the columns node,role,block,sender,type, or gem5's ProtocolTrace")
    .option(
      '--predictor <name>',
      'cosmos (the default), last, msp, vmsp or your own file; may be repeated',
      collect,
    )
    .option('--reads <types>', 'the messages that ask for a block to read, between commas')
    .option('--writes <types>', 'the messages that ask to write or to upgrade, between commas')
    .option('--depth <n>', 'how many earlier messages a prediction is based on', ...like(depth))
    .option(
      '--filter <n>',
      'how many times in a row a prediction may be wrong before it is replaced',
      ...like(filter),
    )
    .option('--per-sender', 'keep a separate history for each sender')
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
}

async function predictCommand(files: Files, path: string, flags: PredictFlags): Promise<Exit> {
  const settings = settingsFrom(files, flags);
  const named = requestNamesIn(flags);
  const log = new LogPredictor(path, settings, files, named);
  const kinds = entrantsOf(settings).map((entrant) => entrant.settings.kind);
  const source = files.open(path);
  const isGem5 = isGem5Trace(sampleOf(source));
  if (isGem5 && (flags.perSender || kinds.includes('vmsp')))
    throw new InputError(
      `${flags.perSender ? '--per-sender' : 'VMSP'} needs each message's sender, and gem5's ProtocolTrace has none.`,
    );
  const { gem5, diagnostics = [] } = isGem5 ? readGem5(source, log) : await readCsv(source, log);
  const requests = log.panel.usesRequests ? log.requestsSeen() : undefined;
  if (requests) checkRequests(requests, named, kinds.includes('msp') || kinds.includes('vmsp'));

  const predictor = log.panel.result(flags.blockBytes);
  printErrors(diagnostics.map(formatDiagnostic));
  if (flags.json)
    printJson({
      format: RESULT_FORMAT,
      predictor,
      requests,
      gem5,
      ...(diagnostics.length > 0 && { diagnostics }),
    });
  else
    printLines(
      paragraphs([
        gem5 ? describeGem5Account(gem5) : [],
        requests && !named ? [describeRequests(requests)] : [],
        rateTable('Message', predictor.byType),
        predictorDetails(predictor),
        predictorReport(predictor),
      ]),
    );
  return Exit.Fine;
}

interface Reading {
  gem5?: Gem5Account;
  diagnostics?: LogWarning[];
}

function readGem5(source: ByteSource, predictor: LogPredictor): Reading {
  const log = new Gem5Log(predictor);
  readLines(source, (text, line) => log.addLine(text, line));
  return { gem5: log.account };
}

async function readCsv(source: ByteSource, predictor: LogPredictor): Promise<Reading> {
  const log = new CsvLog(source.path, predictor);
  await readRows(source, LOG_COLUMNS.length, (cells, line) => log.addRow(cells, line));
  log.finish();
  return { diagnostics: log.warnings() };
}

/** The first predictor that is named has the full report, and the others are its rivals. */
function settingsFrom(files: Files, flags: PredictFlags): PredictorSettings {
  const { depth, filter, perSender, warmupMessages, predictor: names = ['cosmos'] } = flags;
  const [first, ...others] = names.map((name) => {
    const kind = BUILT_IN_KINDS.find((it) => it === name.toLowerCase());
    const isFile =
      /[./\\]/.test(name) ||
      files.isFile(name) ||
      shelvesWith(files, name, ['predictor']).length > 0;
    if (kind === undefined && !isFile)
      throw new InputError(
        `There is no predictor '${name}'.${didYouMean(name, BUILT_IN_KINDS) || ` Name ${listOf([...BUILT_IN_KINDS, 'a file of your own'])}.`}`,
      );
    return rivalSchema.parse({
      depth,
      filter,
      perSender,
      ...(kind ? { kind } : { kind: 'code', file: name }),
    });
  });
  const rivals = new Map<string, KindSettings>();
  for (const rival of others) {
    const title = rival.file === undefined ? rival.kind : titleOfPredictor(rival);
    rivals.set(rivals.has(title) ? `${title}-${rivals.size + 2}` : title, rival);
  }
  return {
    ...predictorSchema.parse({ ...first, warmupMessages }),
    rivals: Object.fromEntries(rivals),
  };
}

function requestNamesIn({ reads, writes }: PredictFlags): RequestNames | undefined {
  if (reads === undefined && writes === undefined) return undefined;
  const split = (list = ''): string[] => list.split(/[\s,]+/).filter(Boolean);
  return { read: split(reads), write: split(writes) };
}

function checkRequests(
  seen: RequestNames,
  named: RequestNames | undefined,
  areNeeded: boolean,
): void {
  const found = [...seen.read, ...seen.write].map(plainForm);
  const absent = [...(named?.read ?? []), ...(named?.write ?? [])].find(
    (name) => !found.includes(plainForm(name)),
  );
  if (absent !== undefined) throw new InputError(`The log has no message '${absent}'.`);
  if (areNeeded && found.length === 0)
    throw new InputError(
      'No message of this log has the name of a request. Say which are with --reads and --writes.',
    );
}

function describeRequests({ read, write }: RequestNames): string {
  const list = (names: readonly string[]): string => names.join(', ') || 'none';
  return `Going by their names, the read requests are ${list(read)}, and the writes ${list(write)}. If not, give --reads and --writes.`;
}
