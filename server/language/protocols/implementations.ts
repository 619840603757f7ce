import { resolve } from 'node:path';
import type { Compilation } from '../../../compiler/compile';
import type { State } from '../../../compiler/ir/program';
import type { Symbol } from '../../../compiler/semantics/scope';
import { covers, type Span } from '../../../compiler/source';
import type { StateDefinition } from '../../../compiler/syntax/ast';
import type { Workspace } from '../workspace';
import { receiversOf, sendingsIn } from './messages';
import { nameAt, usesIn } from './names';
import { usersOf } from './references';

/**
 * From a handler's event, what sends it. From a `Send`, or anywhere else that names a message, its
 * handlers. From a state, its bodies; and from a constant or a routine, those that override it.
 */
export function implementationsAt(
  workspace: Workspace,
  compilation: Compilation,
  offset: number,
): Span[] {
  const isHere = (span: Span): boolean => covers(span, compilation.tree.file, offset);
  const named = nameAt(compilation, offset)?.symbol;
  const sent = sendingsIn(compilation).filter((it) => isHere(it.span));
  const symbols =
    named?.kind === 'event' || sent.length === 0
      ? [named]
      : sent.map(({ event }) => symbolOfEvent(compilation, event.name));
  const spans = symbols.flatMap((symbol) => {
    if (symbol === undefined) return [];
    const isReceiver = receiversOf(compilation, symbol.name).some((it) => isHere(it.name.span));
    return viewsOf(workspace, compilation, symbol).flatMap(([user, seen]) =>
      implementationsIn(user, seen, isReceiver),
    );
  });
  return [...new Map(spans.map((it) => [`${resolve(it.file.path)} ${it.start}`, it])).values()];
}

function symbolOfEvent({ references }: Compilation, name: string): Symbol | undefined {
  return references.find(({ symbol }) => symbol.kind === 'event' && symbol.name === name)?.symbol;
}

/** The symbol as this file sees it, and as each file does that builds on this one. */
function viewsOf(workspace: Workspace, home: Compilation, symbol: Symbol): [Compilation, Symbol][] {
  const path = resolve(home.tree.file.path);
  const extensions = usersOf(workspace, home, symbol).filter(({ trees }) =>
    trees.slice(0, -1).some(({ file }) => resolve(file.path) === path),
  );
  return [
    [home, symbol],
    ...extensions.flatMap((user) =>
      usesIn(user, symbol)
        .slice(0, 1)
        .map((use): [Compilation, Symbol] => [user, use.symbol]),
    ),
  ];
}

function implementationsIn(compilation: Compilation, symbol: Symbol, isReceiver: boolean): Span[] {
  if (symbol.kind === 'state')
    return bodiesOf(compilation, symbol.state).map((body) => nameIn(body, symbol.state));
  if (symbol.kind === 'routine' || symbol.kind === 'constant')
    return symbol.declaration ? [symbol.declaration] : [];
  if (symbol.kind !== 'event') return [];
  return isReceiver
    ? sendingsIn(compilation).flatMap(({ event, span }) => (event === symbol.event ? span : []))
    : receiversOf(compilation, symbol.name).map((it) => it.name.span);
}

/** The bodies, in whichever files, from which a state has its handlers. */
export function bodiesOf({ trees }: Compilation, state: State): StateDefinition[] {
  const parts = [state.definition ?? state.declaration, ...state.handlers.map((it) => it.span)];
  return trees
    .flatMap(({ items }) => items.filter((item) => item.kind === 'definition'))
    .filter(({ span }) => parts.some((part) => covers(span, part.file, part.start)));
}

/** The state's name at the head of a body, which it may share. */
export function nameIn({ name, others }: StateDefinition, state: State): Span {
  return (others.find((other) => other.text === state.name) ?? name).span;
}
