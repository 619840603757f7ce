import type { Compilation } from '../../../compiler/compile';
import { Traffic } from '../../../compiler/ir/traffic';
import { covers, type Span } from '../../../compiler/source';
import type { Name } from '../../../compiler/syntax/ast';
import { nameAt } from './names';

/** Where handlers name an event, inherited ones included, with the state that each belongs to. */
export function receiversOf(
  { tree, trees, draft }: Compilation,
  event: string,
): { states: string[]; name: Name }[] {
  const inherited = new Set(draft?.handlers.map((it) => it.span));
  return trees
    .flatMap(({ items }) => items.filter((it) => it.kind === 'definition'))
    .flatMap((state) =>
      state.handlers
        .filter(({ span }) => span.file === tree.file || inherited.has(span))
        .flatMap((it) => it.events)
        .filter((it) => it.text === event)
        .map((name) => ({ states: [state.name, ...state.others].map((it) => it.text), name })),
    );
}

/** From a handler's event, what sends it. From a `Send`, or anywhere else that names a message, its handlers. */
export function otherEndsAt(compilation: Compilation, offset: number): Span[] {
  const { draft, tree } = compilation;
  const sendings = draft ? [...new Traffic(draft).sendings.values()].flat() : [];
  const isHere = (span: Span): boolean => covers(span, tree.file, offset);
  const symbol = nameAt(compilation, offset)?.symbol;
  const events =
    symbol?.kind === 'event'
      ? [symbol.event]
      : sendings.filter((it) => isHere(it.span)).map((it) => it.event);
  return [...new Set(events)].flatMap((event) => {
    const receivers = receiversOf(compilation, event.name).map((it) => it.name.span);
    return receivers.some(isHere)
      ? [...new Set(sendings.filter((it) => it.event === event).map((it) => it.span))]
      : receivers;
  });
}
