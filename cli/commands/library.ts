import { statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { didYouMean } from '../../compiler/diagnostics';
import { InputError, type Files } from '../../sim-core/host/files';
import { copyableItems, libraryItems, shelfOf } from '../../sim-core/host/library';
import { writeAtomically } from '../../sim-core/host/node-output';
import { indent, paragraphs, table } from '../../sim-core/reports/figures';
import { RESULT_FORMAT } from '../../sim-core/results/result';
import { BUILT_IN_WORKLOADS } from '../../sim-core/scenario/workload-schema';
import { Exit } from '../exit';
import { printJson, printLines } from '../terminal';

export function listCommand(files: Files, flags: { json?: boolean }): Exit {
  const library = {
    protocols: libraryItems(files, 'protocol'),
    examples: libraryItems(files, 'example'),
    modules: libraryItems(files, 'module'),
    scenarios: libraryItems(files, 'scenario'),
    machines: libraryItems(files, 'machine'),
    interfaces: libraryItems(files, 'interface'),
    code: libraryItems(files, 'workload'),
    workloads: BUILT_IN_WORKLOADS.map(({ kind, summary }) => ({ name: kind, summary })),
  };
  const sections = Object.entries(library).map(([title, items]) => [
    title[0].toUpperCase() + title.slice(1),
    ...indent(
      table(
        items.map((it) => [it.name, it.summary]),
        2,
      ),
    ),
  ]);
  if (flags.json) printJson({ format: RESULT_FORMAT, ...library });
  else printLines(paragraphs(sections));
  return Exit.Fine;
}

export function newCommand(files: Files, name: string, destination = '.'): Exit {
  const items = copyableItems(files);
  const item = items.find((it) => it.name === name);
  if (item === undefined) {
    const hint =
      didYouMean(
        name,
        items.map((it) => it.name),
      ) || " 'teapot list' shows what it has.";
    throw new InputError(`The library has no protocol, scenario or workload '${name}'.${hint}`);
  }
  const isFolder = statSync(destination, { throwIfNoEntry: false })?.isDirectory() === true;
  const suffix = basename(destination).includes('.') ? '' : basename(item.path).slice(name.length);
  const path = isFolder ? join(destination, basename(item.path)) : destination + suffix;
  const copy = (from: string, to: string): void =>
    writeAtomically(to, { overwrite: false }, (write) => write(files.readText(from)));
  copy(item.path, path);
  let trial = shelfOf(files, name) === 'scenario' ? path : `stress --set protocol=${path}`;
  if (item.companion !== undefined) {
    const beside = join(dirname(path), basename(item.companion));
    if (!files.isFile(beside)) copy(item.companion, beside);
    trial = `own-code --set workload.file=${path}`;
  }
  printLines([`Wrote ${path}. Try it with: teapot run ${trial}`]);
  return Exit.Fine;
}
