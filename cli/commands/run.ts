import { resolve } from 'node:path';
import { hasErrors } from '../../compiler/diagnostics';
import { prepare } from '../../sim-core/experiment';
import { InputError } from '../../sim-core/host/files';
import { findFile, readSource, SHELVES } from '../../sim-core/host/library';
import type { NodeFiles } from '../../sim-core/host/node-files';
import { writeAtomically } from '../../sim-core/host/node-output';
import { runReport } from '../../sim-core/reports/run-report';
import { hasPassed, RESULT_FORMAT, type Result } from '../../sim-core/results/result';
import { run } from '../../sim-core/run';
import { formatDiagnostic, plain } from '../diagnostics';
import { Exit } from '../exit';
import { printErrors, printJson, printLines, withProgress } from '../terminal';

export interface RunFlags {
  set?: string[];
  log?: string;
  details?: boolean;
  json?: boolean;
}

export function runCommand(files: NodeFiles, reference: string, flags: RunFlags): Exit {
  if (reference.endsWith(SHELVES.protocol.suffix)) {
    throw new InputError(
      `'${reference}' is a protocol. To try it, run a scenario with it: teapot run stress --set protocol=${reference}`,
    );
  }
  const source = readSource(files, findFile(files, 'scenario', reference, '.'));
  const { scenarioDiagnostics, protocolDiagnostics, experiment } = prepare(
    source,
    files,
    flags.set,
  );
  const diagnostics = [...scenarioDiagnostics, ...protocolDiagnostics].map(plain);
  printErrors(diagnostics.map(formatDiagnostic));
  if (experiment === undefined) {
    if (flags.json) printJson({ format: RESULT_FORMAT, diagnostics });
    return hasErrors(scenarioDiagnostics) ? Exit.BadInput : Exit.ProtocolAtFault;
  }

  const simulate = (writeLog?: (text: string) => void): Result =>
    withProgress('Running', (onProgress) => run(experiment, { onProgress, writeLog }));
  const result =
    flags.log === undefined
      ? simulate()
      : writeAtomically(outputPath(files, flags.log), { overwrite: true }, simulate);
  if (flags.json) printJson(result);
  else printLines(runReport(result, flags));
  return hasPassed(result) ? Exit.Fine : Exit.ProtocolAtFault;
}

/** Naming an output asks for it to be replaced, but a slip must not cost anyone a source file. */
function outputPath(files: NodeFiles, path: string): string {
  const isSource = Object.values(SHELVES).some((it) => path.endsWith(it.suffix));
  if (isSource || files.inputs.has(resolve(path)))
    throw new InputError(`Will not write to '${path}', which is an input's name.`);
  return path;
}
