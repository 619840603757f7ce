import { RESULT_FORMAT } from '../sim-core/results/result';
import { Exit } from './exit';
import { hasPrinted } from './output';
import { printErrors, printJson } from './terminal';

/** Read from the words themselves, since the failure may be that they cannot be parsed. */
export function wantsJson(): boolean {
  const end = process.argv.indexOf('--');
  return process.argv.slice(2, end < 0 ? undefined : end).includes('--json');
}

/** With `--json`, a failure is the one document, unless the command has printed that already. */
export function printJsonFailure(diagnostic: object): void {
  if (wantsJson() && !hasPrinted()) printJson({ format: RESULT_FORMAT, diagnostics: [diagnostic] });
}

/** For a command that could not go on to its end, through no fault of the protocol's. */
export function stopped(code: 'interrupted' | 'out-of-memory' | 'crashed', message: string): Exit {
  printErrors([`teapot: ${message}`]);
  printJsonFailure({ severity: 'error', code, message });
  return Exit.Incomplete;
}

export function outOfMemory(): Exit {
  return stopped(
    'out-of-memory',
    'It ran out of memory. Make the job smaller, or allow more with NODE_OPTIONS=--max-old-space-size=MEGABYTES.',
  );
}
