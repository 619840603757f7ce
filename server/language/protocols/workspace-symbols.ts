import { SymbolKind, type DocumentSymbol, type SymbolInformation } from 'vscode-languageserver';
import { parse } from '../../../compiler/syntax/parser';
import type { Workspace } from '../workspace';
import { outline } from './outline';

const MAX_SYMBOLS = 1000;

export function flattened(
  uri: string,
  symbols: readonly DocumentSymbol[],
  containerName?: string,
): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, selectionRange, children = [] }) => [
    { name, kind, containerName, location: { uri, range: selectionRange } },
    ...flattened(uri, children, name),
  ]);
}

/** Those that hold the query's letters in order. A state is found at its body alone. */
export function workspaceSymbols(workspace: Workspace, query: string): SymbolInformation[] {
  const matches = (name: string): boolean => {
    let at = 0;
    return [...query.toLowerCase()].every(
      (it) => (at = name.toLowerCase().indexOf(it, at) + 1) > 0,
    );
  };
  return workspace
    .protocolUris()
    .flatMap((uri) => flattened(uri, outline(parse(workspace.source(uri)).tree)))
    .filter((it) => it.kind !== SymbolKind.Interface && matches(it.name))
    .slice(0, MAX_SYMBOLS);
}
