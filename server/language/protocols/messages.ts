import type { Compilation } from '../../../compiler/compile';
import { Traffic, type Sending } from '../../../compiler/ir/traffic';
import type { Name } from '../../../compiler/syntax/ast';

/** Where handlers name an event, inherited ones included, with the states in which each takes it. */
export function receiversOf(
  { tree, trees, draft }: Compilation,
  event: string,
): { states: string[]; name: Name }[] {
  const taking = draft?.handlers.filter(({ events }) => events.some((it) => it.name === event));
  return trees
    .flatMap(({ items }) => items.filter((it) => it.kind === 'definition'))
    .flatMap((body) =>
      body.handlers.flatMap(({ events, span }) => {
        const name = events.find((it) => it.text === event);
        if (name === undefined) return [];
        // Without a draft there is no telling which handlers have been taken over.
        const written = span.file === tree.file ? [body.name, ...body.others] : [];
        const states =
          taking?.filter((it) => it.span === span).map((it) => it.state.name) ??
          written.map((it) => it.text);
        return states.length > 0 ? { states, name } : [];
      }),
    );
}

export function sendingsIn({ draft }: Compilation): Sending[] {
  return draft ? [...new Traffic(draft).sendings.values()].flat() : [];
}
