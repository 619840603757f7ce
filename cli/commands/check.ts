import { compile } from '../../compiler/compile';
import { type Diagnostic, hasErrors, plain, plural } from '../../compiler/diagnostics';
import { SourceFile } from '../../compiler/source';
import { allDiagnostics } from '../../compiler/warnings/warnings';
import type { Files } from '../../sim-core/host/files';
import { importResolver, readSource, type Shelf } from '../../sim-core/host/library';
import { InputError } from '../../sim-core/input-error';
import { RESULT_FORMAT } from '../../sim-core/results/result';
import { formatDiagnostic, unreadable } from '../diagnostics';
import { Exit } from '../exit';
import { JSON_FLAG } from '../flags';
import { findNamed } from '../names';
import type { Definition } from '../program';
import { printErrors, printJson, printLines } from '../terminal';

/** The shelves whose files are in the Teapot language. */
const COMPILED: Shelf[] = ['protocol', 'example', 'module', 'design'];
const CHECKED: Shelf[] = [
  'scenario',
  'protocol',
  'example',
  'module',
  'machine',
  'interface',
  'design',
  'litmus',
];

type SettingsChecker = (shelf: Shelf, source: SourceFile, files: Files) => Diagnostic[];

/** `checkSettings` may be left out if no file `needsSimulator`. */
export function checkDefinition(checkSettings?: SettingsChecker): Definition {
  return (command, { files, finish }) => {
    const diagnose = (reference: string): Diagnostic[] => {
      const { shelf, path } = findNamed(files, reference, CHECKED, 'protocol');
      const source = readSource(files, path);
      return checkSettings && !COMPILED.includes(shelf)
        ? checkSettings(shelf, source, files)
        : allDiagnostics(compile(source, { resolveImport: importResolver(files) }));
    };
    command
      .description('report mistakes in protocols, designs, scenarios and litmus tests')
      .argument('<files...>', '.tea, .yaml and .litmus files, or library names')
      .option(...JSON_FLAG)
      .action((paths: string[], flags: { json?: boolean }) =>
        finish(checkCommand(paths, diagnose, flags)),
      );
  };
}

/** Whether a word of the command line names something other than Teapot source. */
export function needsSimulator(files: Files, word: string): boolean {
  try {
    return !COMPILED.includes(findNamed(files, word, CHECKED, 'protocol').shelf);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function checkCommand(
  references: string[],
  diagnose: (reference: string) => Diagnostic[],
  flags: { json?: boolean },
): Exit {
  const unread: ReturnType<typeof unreadable>[] = [];
  const found = references.flatMap((reference) => {
    try {
      return diagnose(reference);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      unread.push(unreadable(error));
      return [];
    }
  });
  // A protocol may be reached twice: by its own name, and through a scenario.
  const diagnostics = new Map(found.map(plain).map((it) => [formatDiagnostic(it), it]));
  printErrors(unread.map((it) => it.text));
  if (flags.json)
    printJson({
      format: RESULT_FORMAT,
      diagnostics: [...unread.map((it) => it.json), ...diagnostics.values()],
    });
  else printLines([...diagnostics.keys()]);
  if (unread.length > 0) return Exit.BadInput;
  if (found.length === 0 && process.stderr.isTTY)
    printErrors([`No problems in ${plural(references.length, 'file')}.`]);
  return hasErrors(found) ? Exit.ProtocolAtFault : Exit.Fine;
}
