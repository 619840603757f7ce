import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import type { Verdict } from '../../sim-core/checker/model';
import { count } from '../../sim-core/display/figures';
import { splitName } from '../../sim-core/host/library';
import { writeAtomically } from '../../sim-core/host/node-output';
import type { DesignModel } from '../../sim-core/workloads/interleaving-schema';
import { Exit } from '../exit';
import { trialOf } from '../names';
import { printJson, printLines } from '../terminal';
import type { ModelFlags } from './protocol';

export interface VerifyFlags extends ModelFlags, DesignModel {
  symmetry: boolean;
  partialOrder: boolean;
  threads?: number;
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

export function describeProgress({ states, depth }: { states: number; depth: number }): string {
  return `${count(states)} states, depth ${depth}`;
}

/** Prints a check's outcome, and saves its counterexample if asked. That is told how to name the file that was checked. */
export function concludeCheck(
  reference: string,
  path: string,
  flags: VerifyFlags,
  verification: { verdict: Verdict },
  { report, counterexample }: { report: string[]; counterexample: (subject: string) => string },
): Exit {
  const exit = exitFor(verification.verdict);
  const savePath = exit === Exit.ProtocolAtFault ? flags.save : undefined;
  if (savePath !== undefined)
    writeAtomically(savePath, { overwrite: false }, (write) =>
      write(counterexample(nameFrom(savePath, reference, path))),
    );
  if (flags.json) printJson(verification);
  else
    printLines([
      ...report,
      ...(savePath === undefined ? [] : [`Replay it with: ${trialOf('scenario', savePath)}`]),
    ]);
  return exit;
}

export function exitFor(verdict: Verdict): Exit {
  if (verdict === 'incomplete') return Exit.Incomplete;
  return verdict === 'ok' ? Exit.Fine : Exit.ProtocolAtFault;
}

/** How a file that is to be saved names the one that was checked. */
export function nameFrom(savePath: string, reference: string, path: string): string {
  const isLibraryName = resolve(path) !== resolve(reference);
  return isLibraryName ? splitName(reference).name : pathFrom(dirname(savePath), path);
}

/** From another drive, there is only the absolute path. */
function pathFrom(folder: string, target: string): string {
  const path = relative(folder, target);
  return `${isAbsolute(path) ? '' : './'}${path.replaceAll(sep, '/')}`;
}
