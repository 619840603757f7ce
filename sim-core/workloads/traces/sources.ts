import { gunzipped, membersOfZip } from '../../host/compression';
import { InputError, type ByteSource, type Files } from '../../host/files';
import { asciiBytes } from '../../host/text';

/** A trace's text: of one file, or of one for each node, from a folder, a zip archive or a name with a `*`. */
export function traceSources(files: Files, path: string, nodes: number): ByteSource[] {
  const sources = rawSources(files, path);
  if (sources.length === 0)
    throw new InputError(`'${path}' has no trace files. Each needs its node's number in its name.`);
  if (sources.length > nodes)
    throw new InputError(
      `'${path}' has files for ${sources.length} nodes, but machine.nodes is ${nodes}.`,
    );
  return sources.map((it) => asciiBytes(gunzipped(it)));
}

function rawSources(files: Files, path: string): ByteSource[] {
  const [before, after] = nameOf(path).split('*', 2);
  if (files.isFile(path) || (after === undefined && !files.isFolder(path))) {
    const source = files.open(path);
    const members = membersOfZip(source);
    return members === undefined
      ? [source]
      : members.length === 1
        ? members
        : inNodeOrder(path, members, (it) => nameOf(it.path));
  }
  const folder = after === undefined ? path : files.folderOf(path);
  const names = files
    .list(folder)
    .filter((it) => after === undefined || (it.startsWith(before) && it.endsWith(after)));
  return inNodeOrder(path, names, (it) => it).map((it) => files.open(files.join(folder, it)));
}

function nameOf(path: string): string {
  return path.replace(/^.*[/\\]/, '');
}

/** By the last number in their names, which must run on from 0 or from 1. Files with none, such as `config`, are left out. */
function inNodeOrder<Item>(
  path: string,
  items: readonly Item[],
  nameFor: (item: Item) => string,
): Item[] {
  const numbered = items
    .map((item) => ({
      item,
      name: nameFor(item),
      number: Number(/(\d+)\D*$/.exec(nameFor(item))?.[1]),
    }))
    .filter(({ name, number }) => !name.startsWith('.') && !Number.isNaN(number))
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
