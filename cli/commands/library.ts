import type { Command } from 'commander';
import { basename, dirname, join } from 'node:path';
import { didYouMean } from '../../compiler/diagnostics';
import { indent, paragraphs, table } from '../../sim-core/display/figures';
import type { Files } from '../../sim-core/host/files';
import {
  ALL_SHELVES,
  type LibraryItem,
  libraryItems,
  SHELVES,
  splitName,
} from '../../sim-core/host/library';
import { writeAtomically } from '../../sim-core/host/node-output';
import { InputError } from '../../sim-core/input-error';
import { RESULT_FORMAT } from '../../sim-core/results/result';
import { BUILT_IN_WORKLOADS } from '../../sim-core/workloads/workload-schema';
import { Exit } from '../exit';
import { JSON_FLAG } from '../flags';
import { trialOf } from '../names';
import type { Context } from '../program';
import { printJson, printLines } from '../terminal';

const HOW_TO_PICK =
  'Where two items share a name, say which: protocol:limitless, scenario:limitless.';

export function defineList(command: Command, { files, finish }: Context): void {
  command
    .description('show the library')
    .option(...JSON_FLAG)
    .action((flags: { json?: boolean }) => finish(listCommand(files, flags)));
}

function listCommand(files: Files, flags: { json?: boolean }): Exit {
  const library = {
    protocols: libraryItems(files, 'protocol'),
    examples: libraryItems(files, 'example'),
    modules: libraryItems(files, 'module'),
    scenarios: libraryItems(files, 'scenario'),
    studies: libraryItems(files, 'study'),
    machines: libraryItems(files, 'machine'),
    interfaces: libraryItems(files, 'interface'),
    designs: libraryItems(files, 'design'),
    code: libraryItems(files, 'workload'),
    predictors: libraryItems(files, 'predictor'),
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
  else printLines(paragraphs([...sections, [HOW_TO_PICK]]));
  return Exit.Fine;
}

export function defineNew(command: Command, { files, finish }: Context): void {
  command
    .description('copy an item of the library, to start from')
    .argument('<name>', 'its name, or shelf and name, as in scenario:limitless')
    .argument('[destination]', 'a new file, or a folder')
    .action((name: string, destination?: string) => finish(newCommand(files, name, destination)));
}

function newCommand(files: Files, reference: string, destination = '.'): Exit {
  const suits = ({ shelf }: LibraryItem): number =>
    Number(destination.endsWith(SHELVES[shelf].suffix));
  const [item, ...namesakes] = itemsNamed(files, reference).sort((a, b) => suits(b) - suits(a));
  const suffix = basename(destination).includes('.') ? '' : SHELVES[item.shelf].suffix;
  const path = files.isFolder(destination)
    ? join(destination, basename(item.path))
    : destination + suffix;
  const copy = (from: string, to: string): void =>
    writeAtomically(to, { overwrite: false }, (write) => write(files.readText(from)));
  if (/[/\\]$/.test(destination) && !files.isFolder(destination))
    throw new InputError(`Cannot write in '${destination}': there is no such folder.`);
  if (item.companion !== undefined && basename(path) === basename(item.companion))
    throw new InputError(
      `Will not write to '${path}', which is where the ${item.shelf}'s types go.`,
    );
  copy(item.path, path);
  if (item.companion !== undefined) {
    const beside = join(dirname(path), basename(item.companion));
    if (!files.isFile(beside)) copy(item.companion, beside);
  }
  printLines([
    ...namesakes.map(
      ({ shelf, name }) =>
        `This copies the ${item.shelf}. For the ${shelf}, name ${shelf}:${name}.`,
    ),
    `Wrote ${path}. Try it with: ${trialOf(item.shelf, path)}`,
  ]);
  return Exit.Fine;
}

/** At least one, with the one that a bare name means first. */
function itemsNamed(files: Files, reference: string): LibraryItem[] {
  const { shelf: picked, name } = splitName(reference);
  const items = (picked ? [picked] : ALL_SHELVES).flatMap((shelf) => libraryItems(files, shelf));
  const found = items.filter((item) => item.name === name);
  if (found.length > 0) return found;
  const names = items.map((item) => item.name);
  const hint = didYouMean(name, names) || " 'teapot list' shows what it has.";
  throw new InputError(`The library has no ${picked ?? 'item'} '${name}'.${hint}`);
}
