import { type Command, Option } from 'commander';
import { totalmem } from 'node:os';
import { holdsDesign } from '../../compiler/compile';
import type { Installation } from '../../server/installation';
import { withCrew } from '../../sim-core/checker/threads/node-crew';
import type { Files } from '../../sim-core/host/files';
import { readSource, type Shelf } from '../../sim-core/host/library';
import { requireWritable } from '../../sim-core/host/node-output';
import { InputError } from '../../sim-core/input-error';
import { MEMORY_MODELS } from '../../sim-core/model/store-buffer';
import { size, whole } from '../../sim-core/schema/fields';
import { partsVerificationReport } from '../../sim-core/verification/design-report';
import { CHECK_FIELDS, modelOf } from '../../sim-core/verification/options';
import { verificationReport } from '../../sim-core/verification/report';
import { counterexampleText } from '../../sim-core/verification/story';
import { verify } from '../../sim-core/verification/verify';
import { verifyParts } from '../../sim-core/verification/verify-parts';
import { DESIGN_MODEL_FIELDS } from '../../sim-core/workloads/interleaving-schema';
import { Exit } from '../exit';
import { experimentFor } from '../experiment';
import { flagsGiven, JSON_FLAG, like, SET_FLAG } from '../flags';
import { withModelFlags } from '../model-flags';
import { findNamed } from '../names';
import type { Context } from '../program';
import { printJson, printLines, withStatus } from '../terminal';
import { constantsOf, programOf, PROTOCOLS } from './protocol';
import { concludeCheck, describeProgress, exitFor, type VerifyFlags } from './verdict';
import { DESIGN_FLAGS, verifyDesignCommand } from './verify-design';

export function defineVerify(command: Command, { files, installation, finish }: Context): void {
  withModelFlags(command)
    .description(
      "model-check a protocol, an interface's design, or a scenario's interface and snooper",
    )
    .argument('<protocol>', 'a .tea or .scenario.yaml file, or a library name')
    .option(
      '--no-symmetry',
      'count every state, using neither symmetry nor the partial-order reduction',
    )
    .option('--no-partial-order', 'move all the blocks together, and not one at a time')
    .addOption(
      new Option('--memory <model>', 'for a design: which stores may wait in a buffer')
        .choices(MEMORY_MODELS)
        .default('tso'),
    )
    .option(
      '--messages <n>',
      'for a design: how many messages are sent, and how many received',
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
      'how many threads search (default: one for each core, up to 8)',
      ...like(CHECK_FIELDS.threads),
    )
    .option(
      '--max-states <n>',
      'give up after about this many states',
      ...like(CHECK_FIELDS.maxStates),
    )
    .option(
      '--max-seconds <n>',
      'give up after this many seconds',
      ...like(CHECK_FIELDS.maxSeconds),
    )
    .option(
      '--max-memory <size>',
      "give up beyond this much memory, such as 4GiB (default: half the computer's)",
      ...like(size(2 ** 20, 2 ** 40).optional()),
    )
    .option(
      '--random <walks>',
      'take this many random walks in place of the full search',
      ...like(whole(1, 2 ** 31).optional()),
    )
    .option('--seed <n>', 'the seed of the random walks', ...like(whole(0, 2 ** 32 - 1).default(1)))
    .option('--save <file>', 'save a counterexample as a new .scenario.yaml, to run or debug')
    .option(...SET_FLAG)
    .option(...JSON_FLAG)
    .action((reference: string, flags: VerifyFlags) =>
      finish(
        verifyCommand(files, installation, reference, { ...flags, given: flagsGiven(command) }),
      ),
    );
}

function verifyCommand(
  files: Files,
  installation: Installation,
  reference: string,
  flags: VerifyFlags,
): Exit {
  const { shelf, path } = findNamed(files, reference, shelvesFor(flags), 'protocol');
  if (shelf === 'scenario') return verifyScenario(files, reference, flags);
  if (flags.set !== undefined)
    throw new InputError("--set is for a scenario. Give a protocol's constants with --constant.");
  if (flags.save !== undefined) requireWritable(flags.save, { overwrite: false });
  if (holdsDesign(readSource(files, path)))
    return verifyDesignCommand(files, reference, path, flags);
  // A file that does not compile may have been meant as a design, so its errors come first.
  const program = programOf(files, reference, flags);
  if (program === undefined) return Exit.ProtocolAtFault;
  const stray = flags.given.find((flag) => DESIGN_FLAGS.includes(flag));
  if (stray !== undefined)
    throw new InputError(`${stray} is for an interface's design, and not for a protocol.`);
  const model = modelOf(flags);
  const constants = constantsOf(flags);
  const verification = withCrew(installation.searchThreadPath, flags.threads, (crew) =>
    withStatus((show) =>
      verify(program, files, {
        ...flags,
        ...model,
        constants,
        crew,
        maxBytes: flags.maxMemory ?? totalmem() / 2,
        random: flags.random === undefined ? undefined : { walks: flags.random, seed: flags.seed },
        onProgress: (progress) => show(describeProgress(progress)),
      }),
    ),
  );
  return concludeCheck(reference, path, flags, verification, {
    report: verificationReport(verification),
    counterexample: (protocol) => counterexampleText({ protocol, constants }, verification),
  });
}

/** Where a scenario shares its name with a protocol or a design, the flags tell which is meant. */
function shelvesFor({ set, given }: VerifyFlags): Shelf[] {
  if (set !== undefined) return ['scenario', ...PROTOCOLS, 'design'];
  return given.every(isForScenario)
    ? [...PROTOCOLS, 'scenario', 'design']
    : [...PROTOCOLS, 'design', 'scenario'];
}

function isForScenario(flag: string): boolean {
  return flag === '--set' || flag === '--json';
}

function verifyScenario(files: Files, reference: string, flags: VerifyFlags): Exit {
  const stray = flags.given.find((flag) => !isForScenario(flag));
  if (stray !== undefined)
    throw new InputError(
      `${stray} is for a protocol or a design. A scenario's parts are checked at one size, so name the .tea file itself.`,
    );
  const experiment = experimentFor(files, reference, flags.set ?? [], {
    ...flags,
    isSimulated: false,
  });
  if (typeof experiment === 'number') return experiment;
  const verification = withStatus((show) =>
    verifyParts(experiment, (progress) => show(describeProgress(progress))),
  );
  if (flags.json) printJson(verification);
  else printLines(partsVerificationReport(verification));
  return exitFor(verification.verdict);
}
