import { CompletionItemKind, type CompletionItem } from 'vscode-languageserver';
import type { SourceFile } from '../../../compiler/source';
import { libraryItems, SHELVES } from '../../../sim-core/host/library';
import type { KeyPath } from '../../../sim-core/scenario/layer';
import { valueAt } from '../../../sim-core/scenario/merge';
import { markdown } from '../markdown';
import { rangeOf, type Workspace } from '../workspace';
import { keyHelp, valueHelp } from './help';
import { choicesOf, fileKeyAt, keysAt, meaningOf, schemasAt } from './keys';
import { protocolOf } from './links';
import { placeAt } from './place';

const PLACEHOLDER = 'cursor';

/** It types a word at the cursor, and asks where in the document that word has landed. */
export function scenarioCompletionsAt(
  workspace: Workspace,
  file: SourceFile,
  offset: number,
  trigger?: string,
): CompletionItem[] {
  const line = file.text.slice(offset + 1 - file.positionAt(offset).column, offset);
  const [lead] = /^.*?(?=[\w./-]*$)/.exec(line) ?? [''];
  const start = offset - line.length + lead.length;
  // A list's dash and a quotation mark begin no word, and Enter may come next.
  if (trigger !== undefined && !/\w/.test(line.slice(lead.length))) return [];
  const rest = file.text.slice(offset).replace(/^[\w./-]*/, '');
  const isKey = /^[\s-]*$|[{,]\s*$/.test(lead) && !/\[[^\]{]*$/.test(lead);
  const colon = isKey && !/^ *:/.test(rest) ? ': ' : '';
  const place = placeAt(file.text.slice(0, start) + PLACEHOLDER + colon + rest, start);
  if (place === undefined) return [];
  const { path, part, data } = place;
  const items =
    part === 'key'
      ? keys(workspace, file, path.slice(0, -1), data)
      : values(workspace, file, meaningOf(path), data);
  const range = rangeOf({ file, start, end: offset });
  return items.map((item, at) => ({
    ...item,
    sortText: String(at).padStart(5, '0'),
    textEdit: { range, newText: item.label + (part === 'key' ? colon : '') },
  }));
}

function keys(
  workspace: Workspace,
  file: SourceFile,
  parent: KeyPath,
  data: unknown,
): CompletionItem[] {
  const names =
    parent.join() === 'sweep'
      ? leavesBelow([], data)
      : parent.join() === 'constants'
        ? constantsOf(workspace, file, data)
        : keysAt(parent, data);
  return names
    .filter((it) => valueAt(data, [...parent, it]) === undefined)
    .map((label) => ({
      label,
      kind: CompletionItemKind.Property,
      documentation: markdown(keyHelp(meaningOf([...parent, label]), data)),
    }));
}

function leavesBelow(path: string[], data: unknown): string[] {
  const below = keysAt(path, data);
  return below.length === 0
    ? [path.join('.')]
    : below.flatMap((it) => leavesBelow([...path, it], data));
}

function constantsOf(workspace: Workspace, file: SourceFile, data: unknown): string[] {
  return (protocolOf(workspace, file, data)?.trees ?? [])
    .flatMap(({ items }) => items.flatMap((it) => ('declarations' in it ? it.declarations : [])))
    .flatMap((it) => (it.kind === 'constant' ? it.name.text : []));
}

function values(
  workspace: Workspace,
  file: SourceFile,
  path: KeyPath,
  data: unknown,
): CompletionItem[] {
  const files = workspace.files();
  const key = fileKeyAt(path);
  const names = key?.shelf
    ? libraryItems(files, key.shelf).map((it) => it.name)
    : choicesOf(schemasAt(path, data)).map((it) => it.value);
  const neighbours = (key ? workspace.namesBeside(file.path) : []).filter((it) =>
    key?.shelf ? it.endsWith(SHELVES[key.shelf].suffix) : !/^\.|\.(tea|ya?ml)$/.test(it),
  );
  return [
    ...neighbours.map((label) => ({ label, kind: CompletionItemKind.File })),
    ...names.map((label) => ({
      label,
      kind: CompletionItemKind.EnumMember,
      documentation: markdown(valueHelp(files, path, label, data)),
    })),
  ];
}
