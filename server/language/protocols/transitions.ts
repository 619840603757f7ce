/** The call hierarchy, in which a state "calls" those that its handlers can go to. */
import {
  SymbolKind,
  type CallHierarchyIncomingCall,
  type CallHierarchyItem,
  type CallHierarchyOutgoingCall,
  type Range,
} from 'vscode-languageserver';
import type { Compilation } from '../../../compiler/compile';
import { arrowsOf, eventNamesOf, type Arrow } from '../../../compiler/ir/flow';
import type { State } from '../../../compiler/ir/program';
import { covers } from '../../../compiler/source';
import { rangeOf, type Workspace } from '../workspace';
import { nameAt } from './names';

/** The state that is named here, or else the one whose body this is. */
export function stateItemsAt(
  workspace: Workspace,
  compilation: Compilation,
  offset: number,
): CallHierarchyItem[] {
  const { tree, draft } = compilation;
  const symbol = nameAt(compilation, offset)?.symbol;
  const body = tree.items.find(
    (it) => it.kind === 'definition' && covers(it.span, tree.file, offset),
  );
  const state =
    symbol?.kind === 'state'
      ? symbol.state
      : draft?.states.find((it) => body?.kind === 'definition' && it.name === body.name.text);
  return state ? [itemOf(workspace, compilation, state)] : [];
}

export function transitionsInto(
  workspace: Workspace,
  { name, uri, data }: CallHierarchyItem,
): CallHierarchyIncomingCall[] {
  const compilation = workspace.compilation(typeof data === 'string' ? data : uri);
  return (compilation.draft ? arrowsOf(compilation.draft) : [])
    .filter((it) => it.to.name === name)
    .map((it) => ({ from: itemOf(workspace, compilation, it.from, it), fromRanges: rangesOf(it) }));
}

export function transitionsOutOf(
  workspace: Workspace,
  { name, uri, data }: CallHierarchyItem,
): CallHierarchyOutgoingCall[] {
  const compilation = workspace.compilation(typeof data === 'string' ? data : uri);
  return (compilation.draft ? arrowsOf(compilation.draft) : [])
    .filter((it) => it.from.name === name)
    .map((it) => ({ to: itemOf(workspace, compilation, it.to, it), fromRanges: rangesOf(it) }));
}

/** An inherited state lies in another file, so `data` keeps the protocol that it is seen from. */
function itemOf(
  workspace: Workspace,
  { tree }: Compilation,
  state: State,
  arrow?: Arrow,
): CallHierarchyItem {
  const { uri, range } = workspace.locationOf(state.definition ?? state.declaration);
  const data = workspace.uriOf(tree.file.path);
  const detail = arrow && `on ${arrow.handlers.flatMap(eventNamesOf).join(', ')}`;
  return {
    name: state.name,
    kind: SymbolKind.Class,
    detail,
    uri,
    data,
    range,
    selectionRange: range,
  };
}

function rangesOf({ from, handlers }: Arrow): Range[] {
  return handlers
    .filter((it) => it.header.file === from.definition?.file)
    .map((it) => rangeOf(it.header));
}
