import type { Compilation } from '../../../compiler/compile';
import { covers, type Span } from '../../../compiler/source';
import { nameAt } from './names';

/**
 * Where the name at an offset is defined. For a state that is its body, and from there its
 * declaration. From a constant or a routine that overrides another, it is that other.
 */
export function definitionAt(compilation: Compilation, offset: number): Span | undefined {
  const { symbol, span } = nameAt(compilation, offset) ?? {};
  if (symbol?.overridden !== undefined && span === symbol.declaration) return symbol.overridden;
  if (symbol?.kind !== 'state') return symbol?.declaration;
  const { definition, declaration } = symbol.state;
  return definition === undefined || covers(definition, compilation.tree.file, offset)
    ? declaration
    : definition;
}
