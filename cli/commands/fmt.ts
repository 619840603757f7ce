import type { Command } from 'commander';
import { statSync } from 'node:fs';
import { compile } from '../../compiler/compile';
import { plain } from '../../compiler/diagnostics';
import { format } from '../../compiler/format/format';
import { inShortForm } from '../../compiler/format/short-form';
import { parse } from '../../compiler/syntax/parser';
import type { Files } from '../../sim-core/host/files';
import { importResolver, readSource } from '../../sim-core/host/library';
import { attempt, filesBelow } from '../../sim-core/host/node-disk';
import { rewriteText } from '../../sim-core/host/node-output';
import { InputError } from '../../sim-core/input-error';
import { RESULT_FORMAT } from '../../sim-core/results/result';
import { formatDiagnostic, unreadable } from '../diagnostics';
import { Exit } from '../exit';
import { JSON_FLAG } from '../flags';
import type { Context } from '../program';
import { printErrors, printJson, printLines } from '../terminal';

interface FmtFlags {
  check?: boolean;
  short?: boolean;
  json?: boolean;
}

export function defineFmt(command: Command, { files, finish }: Context): void {
  command
    .description('format protocols in place')
    .argument('<files...>', '.tea files, or folders of them')
    .option('--check', 'change nothing, and exit with 1 if something would change')
    .option('--short', "also convert from the paper's form to the short one")
    .option(...JSON_FLAG)
    .action((paths: string[], flags: FmtFlags) => finish(fmtCommand(files, paths, flags)));
}

/** One bad file does not stop the others. */
function fmtCommand(files: Files, references: string[], flags: FmtFlags): Exit {
  const changed: string[] = [];
  const problems: ReturnType<typeof unreadable>[] = [];
  let exit = Exit.Fine;

  function reporting(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(unreadable(error));
      exit = Exit.BadInput;
    }
  }

  function formatFile(path: string): void {
    if (/\.ya?ml$/i.test(path))
      throw new InputError(`Cannot format '${path}': only protocols have a layout.`);
    const source = readSource(files, path);
    const compilation = flags.short
      ? compile(source, { resolveImport: importResolver(files) })
      : undefined;
    const mistakes = (compilation ?? parse(source)).diagnostics
      .filter(({ severity }) => severity === 'error')
      .map(plain);
    problems.push(...mistakes.map((it) => ({ json: it, text: formatDiagnostic(it) })));
    const text =
      mistakes.length > 0
        ? source.text
        : ((compilation && inShortForm(compilation)) ?? format(source));
    if (text !== source.text && !flags.check) rewriteText(path, text);
    if (text !== source.text) changed.push(path);
  }

  for (const reference of references) {
    reporting(() => {
      const isFolder = attempt('read', reference, () => statSync(reference)).isDirectory();
      for (const path of isFolder ? filesBelow(reference, '.tea') : [reference])
        reporting(() => formatFile(path));
    });
  }
  printErrors(problems.map((it) => it.text));
  if (flags.json)
    printJson({ format: RESULT_FORMAT, changed, diagnostics: problems.map((it) => it.json) });
  else
    printLines(changed.map((it) => (flags.check ? `${it} is not formatted.` : `Formatted ${it}.`)));
  const isAtFault = problems.length > 0 || (flags.check && changed.length > 0);
  return exit === Exit.Fine && isAtFault ? Exit.ProtocolAtFault : exit;
}
