import { gunzipped, type Unpacked } from '../../host/compression';
import type { Files } from '../../host/files';
import { InputError } from '../../input-error';
import { asciiBytes } from '../../host/text';
import { membersOfZip } from '../../host/zip';

/**
 * A trace's text: of one file, or of one for each node, from a folder, a zip archive or a name with
 * a `*`. `onLeftOut` is told the name of each file among them that is no node's.
 */
export function traceSources(
  files: Files,
  path: string,
  nodes: number,
  onLeftOut?: (name: string) => void,
): Unpacked[] {
  const sources = rawSources(files, path, onLeftOut);
  if (sources.length === 0)
    throw new InputError(`'${path}' has no trace files. Each needs its node's number in its name.`);
  if (sources.length > nodes)
    throw new InputError(
      `'${path}' has files for ${sources.length} nodes, but machine.nodes is ${nodes}.`,
    );
  return sources
    .map(gunzipped)
    .map((source) => ({ ...asciiBytes(source), checkWhole: source.checkWhole }));
}

function rawSources(files: Files, path: string, onLeftOut?: (name: string) => void): Unpacked[] {
  const [before, after] = nameOf(path).split('*', 2);
  if (files.isFile(path) || (after === undefined && !files.isFolder(path))) {
    const source = files.open(path);
    const members = membersOfZip(source) ?? [source];
    return members.length === 1
      ? members
      : inNodeOrder(path, members, (member) => nameOf(member.path), onLeftOut);
  }
  const folder = after === undefined ? path : files.folderOf(path);
  const names = files
    .list(folder)
    .filter((name) => !name.startsWith('.'))
    .filter((name) => after === undefined || (name.startsWith(before) && name.endsWith(after)));
  return inNodeOrder(path, names, (name) => name, onLeftOut).map((name) =>
    files.open(files.join(folder, name)),
  );
}

function nameOf(path: string): string {
  return path.replace(/^.*[/\\]/, '');
}

/** By the last number in their names, which must run on from 0 or from 1. Files with none, such as `config`, are left out. */
function inNodeOrder<Item>(
  path: string,
  items: readonly Item[],
  nameFor: (item: Item) => string,
  onLeftOut?: (name: string) => void,
): Item[] {
  const all = items.map((item) => ({
    item,
    name: nameFor(item),
    number: Number(/(\d+)\D*$/.exec(nameFor(item))?.[1]),
  }));
  for (const { name, number } of all) if (Number.isNaN(number)) onLeftOut?.(name);
  const numbered = all
    .filter(({ number }) => !Number.isNaN(number))
    .sort((a, b) => a.number - b.number);
  const base = Math.min(1, numbered.at(0)?.number ?? 0);
  const stray = numbered.findIndex((it, at) => it.number !== base + at);
  if (stray >= 0) {
    throw new InputError(
      `In '${path}', the file numbered ${base + stray} should come next, but '${numbered[stray].name}' does. A name such as 'p*.trace' picks some of a folder's files.`,
    );
  }
  return numbered.map((it) => it.item);
}
