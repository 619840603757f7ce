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
import { rangeOf } from '../workspace';
import { nameAt } from './names';

/** The state that is named here, or else the one whose body this is. */
export function stateItemsAt(
  compilation: Compilation,
  uri: string,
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
  return state ? [itemOf(uri, state)] : [];
}

export function transitionsInto(
  { draft }: Compilation,
  { name, uri }: CallHierarchyItem,
): CallHierarchyIncomingCall[] {
  return (draft ? arrowsOf(draft) : [])
    .filter((it) => it.to.name === name)
    .map((it) => ({ from: itemOf(uri, it.from, it), fromRanges: rangesOf(it) }));
}

export function transitionsOutOf(
  { draft }: Compilation,
  { name, uri }: CallHierarchyItem,
): CallHierarchyOutgoingCall[] {
  return (draft ? arrowsOf(draft) : [])
    .filter((it) => it.from.name === name)
    .map((it) => ({ to: itemOf(uri, it.to, it), fromRanges: rangesOf(it) }));
}

function itemOf(uri: string, state: State, arrow?: Arrow): CallHierarchyItem {
  const range = rangeOf(state.definition ?? state.declaration);
  const detail = arrow && `on ${arrow.handlers.flatMap(eventNamesOf).join(', ')}`;
  return { name: state.name, kind: SymbolKind.Class, detail, uri, range, selectionRange: range };
}

function rangesOf({ handlers }: Arrow): Range[] {
  return handlers.map((it) => rangeOf(it.header));
}
