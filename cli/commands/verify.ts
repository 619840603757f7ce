import { totalmem } from 'node:os';
import { dirname, relative, sep } from 'node:path';
import type { Installation } from '../../server/installation';
import type { Verdict } from '../../sim-core/checker/model';
import { verifyInterface } from '../../sim-core/checker/queues/verify-interface';
import { counterexampleText } from '../../sim-core/checker/story';
import { verify } from '../../sim-core/checker/verify';
import { InputError, type Files } from '../../sim-core/host/files';
import { findFile, copyableItems, readSource, shelfOf } from '../../sim-core/host/library';
import { writeAtomically } from '../../sim-core/host/node-output';
import { NodeScouts } from '../../sim-core/host/node-scouts';
import { count } from '../../sim-core/reports/figures';
import { interfaceReport, verificationReport } from '../../sim-core/reports/verification-report';
import { loadScenario } from '../../sim-core/scenario/load';
import { interfaceOf } from '../../sim-core/scenario/machine-schema';
import { sendsMessages } from '../../sim-core/scenario/workload-schema';
import { formatDiagnostic, plain } from '../diagnostics';
import { Exit } from '../exit';
import { printErrors, printJson, printLines, withStatus } from '../terminal';
import { constantsOf, modelOf, programOf, type ModelFlags } from './protocol';

export interface VerifyFlags extends ModelFlags {
  symmetry: boolean;
  threads: number;
  maxStates?: number;
  maxSeconds?: number;
  maxMemory?: number;
  random?: number;
  seed: number;
  save?: string;
  set?: string[];
  /** The flags that the user typed, as against defaults. */
  given: string[];
}

export function verifyCommand(
  files: Files,
  installation: Installation,
  reference: string,
  flags: VerifyFlags,
): Exit {
  if (shelfOf(files, reference) === 'scenario') return verifyScenario(files, reference, flags);
  if (flags.set !== undefined)
    throw new InputError("--set is for a scenario. Give a protocol's constants with --constant.");
  if (flags.save !== undefined && files.isFile(flags.save))
    throw new InputError(`Will not save to '${flags.save}': it exists already.`);
  const program = programOf(files, reference, flags);
  if (program === undefined) return Exit.ProtocolAtFault;
  const model = modelOf(flags);
  const constants = constantsOf(flags);
  const scouts =
    flags.threads > 1 ? new NodeScouts(installation.workerPath, flags.threads - 1) : undefined;
  const verification = withStatus((show) =>
    verify(program, files, {
      ...flags,
      ...model,
      constants,
      scouts,
      maxBytes: flags.maxMemory ?? totalmem() / 2,
      random: flags.random === undefined ? undefined : { walks: flags.random, seed: flags.seed },
      onProgress: ({ states, depth }) => show(`${count(states)} states, depth ${depth}`),
    }),
  );
  scouts?.dismiss();
  const { verdict, trace } = verification;
  if (flags.json) printJson(verification);
  else printLines(verificationReport(verification));
  if (flags.save !== undefined && exitFor(verdict) === Exit.ProtocolAtFault) {
    const isLibrary = copyableItems(files).some((it) => it.name === reference);
    const protocol = isLibrary
      ? reference
      : `./${relative(dirname(flags.save), reference).replaceAll(sep, '/')}`;
    writeAtomically(flags.save, { overwrite: false }, (write) =>
      write(counterexampleText({ protocol, constants }, model, verdict, trace)),
    );
    if (!flags.json) printLines([`Replay it with: teapot run ${flags.save}`]);
  }
  return exitFor(verdict);
}

function verifyScenario(files: Files, reference: string, flags: VerifyFlags): Exit {
  const stray = flags.given.find((it) => it !== '--set' && it !== '--json');
  if (stray !== undefined)
    throw new InputError(
      `${stray} is for a protocol. A scenario's queues are checked at one size.`,
    );
  const { scenario, diagnostics } = loadScenario(
    readSource(files, findFile(files, 'scenario', reference, '.')),
    files,
    flags.set,
  );
  printErrors(diagnostics.map(plain).map(formatDiagnostic));
  if (scenario === undefined) throw new InputError(`'${reference}' has errors.`);
  const { machine, workload, protocol } = scenario.settings;
  if (machine.ni === undefined && !sendsMessages(workload)) {
    throw new InputError(
      `'${reference}' has no network interface to check. To check its protocol: teapot verify ${protocol}`,
    );
  }
  const verification = verifyInterface(interfaceOf(machine));
  if (verification.checked.length === 0)
    throw new InputError(`The interface of '${reference}' has no cachable queue or CDR to check.`);
  if (flags.json) printJson(verification);
  else printLines(interfaceReport(verification));
  return exitFor(verification.verdict);
}

function exitFor(verdict: Verdict): Exit {
  if (verdict === 'incomplete') return Exit.Incomplete;
  return verdict === 'ok' ? Exit.Fine : Exit.ProtocolAtFault;
}
