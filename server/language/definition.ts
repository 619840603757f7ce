import type { Compilation } from '../../compiler/compile';
import { covers, type Span } from '../../compiler/source';

/** Where the name at an offset is defined. For a state that is its body, and from there its declaration. */
export function definitionAt({ tree, references }: Compilation, offset: number): Span | undefined {
  const symbol = references.find((it) => covers(it.span, tree.file, offset))?.symbol;
  if (symbol?.kind !== 'state') return symbol?.declaration;
  const { definition, declaration } = symbol.state;
  return definition === undefined || covers(definition, tree.file, offset)
    ? declaration
    : definition;
}
