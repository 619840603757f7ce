import { didYouMean } from '../../compiler/diagnostics';
import type { ImportResolver } from '../../compiler/imports';
import { SourceFile } from '../../compiler/source';
import { InputError } from '../input-error';
import type { Files } from './files';

export const SHELVES = {
  protocol: { folder: 'protocols', suffix: '.tea' },
  example: { folder: 'examples', suffix: '.tea' },
  module: { folder: 'modules', suffix: '.tea' },
  design: { folder: 'designs', suffix: '.tea' },
  scenario: { folder: 'scenarios', suffix: '.scenario.yaml' },
  study: { folder: 'studies', suffix: '.scenario.yaml' },
  litmus: { folder: 'litmus', suffix: '.litmus' },
  machine: { folder: 'machines', suffix: '.machine.yaml' },
  interface: { folder: 'interfaces', suffix: '.interface.yaml' },
  workload: { folder: 'workloads', suffix: '.workload.ts' },
  predictor: { folder: 'predictors', suffix: '.predictor.ts' },
} as const;

export type Shelf = keyof typeof SHELVES;

/** The types that a copy of an item needs beside it. */
const COMPANIONS: Partial<Record<Shelf, string>> = {
  workload: 'teapot.d.ts',
  predictor: 'teapot-predictor.d.ts',
};

export function holdsCode(shelf: Shelf): boolean {
  return shelf in COMPANIONS;
}

/** An `Import` may name a protocol, to extend it. */
const ALSO_SEARCHED: Partial<Record<Shelf, Shelf[]>> = {
  protocol: ['example'],
  module: ['protocol', 'design', 'example'],
  design: ['example'],
  scenario: ['study'],
};

/** Where a bare name is on several shelves and any would do, the first is meant. */
export const ALL_SHELVES: readonly Shelf[] = [
  'protocol',
  'example',
  'scenario',
  'workload',
  'module',
  'machine',
  'interface',
  'design',
  'predictor',
  'study',
  'litmus',
];

export interface LibraryItem {
  shelf: Shelf;
  name: string;
  path: string;
  /** The file's first line, which is a comment. */
  summary: string;
  /** A file that a copy needs beside it: the types for its code. */
  companion?: string;
}

export function libraryItems(files: Files, shelf: Shelf): LibraryItem[] {
  return namesOn(files, shelf).map((name) => {
    const path = pathOn(files, shelf, name);
    // A litmus test's first line is its name, and its second describes it.
    const firstLine = files.readText(path).split('\n', 2)[shelf === 'litmus' ? 1 : 0];
    const types = COMPANIONS[shelf];
    const companion = types && files.join(files.folderOf(path), types);
    return {
      shelf,
      name,
      path,
      companion,
      summary: firstLine.replace(/^(--|#|\/\/)|^"(.*)"$/, '$2').trim(),
    };
  });
}

/** The shelves, in the order given, that have an item of this name. `scenario:limitless` picks one. */
export function shelvesWith(files: Files, reference: string, shelves = ALL_SHELVES): Shelf[] {
  const { shelf: picked, name } = splitName(reference);
  return shelves.filter(
    (shelf) => (picked ?? shelf) === shelf && namesOn(files, shelf).includes(name),
  );
}

/** `library:stache` picks no shelf. It only says that no file of the user's is meant. */
export function splitName(reference: string): { shelf?: Shelf; name: string } {
  const text = reference.toLowerCase();
  const shelf = ALL_SHELVES.find((it) => text.startsWith(`${it}:`));
  const prefix = `${shelf ?? 'library'}:`;
  return { shelf, name: text.startsWith(prefix) ? text.slice(prefix.length) : text };
}

/**
 * The file that a library name or a path stands for. A bare name is looked for in the library
 * first, so that a stray file cannot change what it means.
 */
export function findFile(files: Files, shelf: Shelf, reference: string, folder: string): string {
  const shelves: Shelf[] = [shelf, ...(ALSO_SEARCHED[shelf] ?? [])];
  const path = files.join(folder, reference);
  const { name } = splitName(reference);
  if (name !== reference && files.isFile(path)) return path;
  const found = shelvesWith(files, reference, shelves).at(0);
  if (found !== undefined) return pathOn(files, found, name);
  const names = shelves.flatMap((it) => namesOn(files, it));
  if (/[./\\]/.test(reference) || files.isFile(path)) return path;
  const elsewhere = shelvesWith(files, reference, ALL_SHELVES).at(0);
  const choices = ` Name one of ${namesOn(files, shelf).join(', ')}, or a ${SHELVES[shelf].suffix} file.`;
  const hint = elsewhere
    ? ` That name is on its shelf '${elsewhere}'.${choices}`
    : didYouMean(name, names) || choices;
  throw new InputError(`The library has no ${shelf} '${reference}'.${hint}`);
}

/** The user's file, beside `naming`, that a bare library name passes over: `stache.tea` for `stache`. */
export function namesakeOf(
  files: Files,
  shelf: Shelf,
  reference: string,
  naming: string,
): string | undefined {
  const { name } = splitName(reference);
  if (name !== reference.toLowerCase()) return undefined;
  const pathOf = (fileName: string): string => files.join(files.folderOf(naming), fileName);
  const namesake = [reference, name]
    .map((stem) => stem + SHELVES[shelf].suffix)
    .find((fileName) => files.isFile(pathOf(fileName)));
  if (namesake === undefined || files.isSamePath(pathOf(namesake), naming)) return undefined;
  const found = shelvesWith(files, name, [shelf, ...(ALSO_SEARCHED[shelf] ?? [])]).at(0);
  const isPassedOver = found && !files.isSamePath(pathOn(files, found, name), pathOf(namesake));
  return isPassedOver ? namesake : undefined;
}

export function readSource(files: Files, path: string): SourceFile {
  return new SourceFile(path, files.readText(path));
}

export function importResolver(files: Files): ImportResolver {
  return (target, from, onShadowed) => {
    const namesake = namesakeOf(files, 'module', target, from.path);
    if (namesake !== undefined) onShadowed?.(namesake);
    return readSource(files, findFile(files, 'module', target, files.folderOf(from.path)));
  };
}

function namesOn(files: Files, shelf: Shelf): string[] {
  const { folder, suffix } = SHELVES[shelf];
  const fileNames = files.list(files.join(files.libraryRoot, folder));
  return fileNames
    .filter((it) => it.endsWith(suffix))
    .map((it) => it.slice(0, -suffix.length))
    .sort();
}

function pathOn(files: Files, shelf: Shelf, name: string): string {
  return files.join(files.libraryRoot, SHELVES[shelf].folder, name + SHELVES[shelf].suffix);
}
