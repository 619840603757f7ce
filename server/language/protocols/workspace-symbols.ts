import { SymbolKind, type DocumentSymbol, type SymbolInformation } from 'vscode-languageserver';
import type { Tree } from '../../../compiler/syntax/ast';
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

/** The workspace's protocols, and whatever they import from the library or from elsewhere. */
function treesInReach(workspace: Workspace): Map<string, Tree> {
  const uris = new Set(workspace.protocolUris());
  const trees = new Map<string, Tree>();
  for (const uri of uris) {
    const { tree } = parse(workspace.source(uri));
    trees.set(uri, tree);
    for (const item of tree.items) {
      const imported =
        item.kind === 'import' && workspace.follow(tree.file, item.target.text, 'module');
      if (imported) uris.add(imported);
    }
  }
  return trees;
}

/** Those that hold the query's letters in order. A state is found at its body alone. */
export function workspaceSymbols(workspace: Workspace, query: string): SymbolInformation[] {
  const matches = (name: string): boolean => {
    let at = 0;
    return [...query.toLowerCase()].every(
      (it) => (at = name.toLowerCase().indexOf(it, at) + 1) > 0,
    );
  };
  return [...treesInReach(workspace)]
    .flatMap(([uri, tree]) => flattened(uri, outline(tree)))
    .filter((it) => it.kind !== SymbolKind.Interface && matches(it.name))
    .slice(0, MAX_SYMBOLS);
}
