/** The call hierarchy, in which a state "calls" those that its handlers can go to. */
import {
  SymbolKind,
  type CallHierarchyIncomingCall,
  type CallHierarchyItem,
  type CallHierarchyOutgoingCall,
} from 'vscode-languageserver';
import type { Compilation } from '../../../compiler/compile';
import { arrowsOf, eventNamesOf } from '../../../compiler/ir/flow';
import type { Handler, State } from '../../../compiler/ir/program';
import { covers, type Span } from '../../../compiler/source';
import { rangeOf, type Workspace } from '../workspace';
import { bodiesOf, nameIn } from './implementations';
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
    .flatMap((arrow) =>
      // A call's ranges lie in its caller's file, so each body with such handlers is a caller.
      bodiesOf(compilation, arrow.from).flatMap((body) => {
        const handlers = arrow.handlers.filter(({ span }) =>
          covers(body.span, span.file, span.start),
        );
        if (handlers.length === 0) return [];
        const place = nameIn(body, arrow.from);
        return {
          from: itemOf(workspace, compilation, arrow.from, handlers, place),
          fromRanges: handlers.map((handler) => rangeOf(handler.header)),
        };
      }),
    );
}

export function transitionsOutOf(
  workspace: Workspace,
  { name, uri, data }: CallHierarchyItem,
): CallHierarchyOutgoingCall[] {
  const compilation = workspace.compilation(typeof data === 'string' ? data : uri);
  return (compilation.draft ? arrowsOf(compilation.draft) : [])
    .filter((it) => it.from.name === name)
    .map(({ to, handlers }) => ({
      to: itemOf(workspace, compilation, to, handlers),
      fromRanges: handlers
        .filter(({ header }) => workspace.uriOf(header.file.path) === uri)
        .map(({ header }) => rangeOf(header)),
    }));
}

/** An inherited state lies in another file, so `data` keeps the protocol that it is seen from. */
function itemOf(
  workspace: Workspace,
  { tree }: Compilation,
  state: State,
  handlers?: readonly Handler[],
  place: Span = state.definition ?? state.declaration,
): CallHierarchyItem {
  const { uri, range } = workspace.locationOf(place);
  const data = workspace.uriOf(tree.file.path);
  const detail = handlers && `on ${handlers.flatMap(eventNamesOf).join(', ')}`;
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
