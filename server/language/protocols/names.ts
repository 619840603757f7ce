/** What the name under a cursor means, in a file that may be half typed. */
import { resolve } from 'node:path';
import type { IToken } from 'chevrotain';
import type { Compilation } from '../../../compiler/compile';
import { BUILTIN_SCOPE } from '../../../compiler/semantics/builtins';
import type { Reference } from '../../../compiler/semantics/context';
import type { Namespace, Scope, Symbol } from '../../../compiler/semantics/scope';
import { covers } from '../../../compiler/source';
import { lex, spanOf } from '../../../compiler/syntax/lexer';
import * as T from '../../../compiler/syntax/tokens';

const namesByCompilation = new WeakMap<Compilation, Reference[]>();

export function isBroken({ diagnostics, tree }: Compilation): boolean {
  return diagnostics.some((it) => it.code === 'syntax' && it.span.file === tree.file);
}

/** A syntax error can cut a block short, so in a broken file the last block to have begun counts. */
export function scopeAt(compilation: Compilation, offset: number): Scope {
  const { regions, tree, protocol } = compilation;
  const begun = regions
    .filter(({ span }) => span.file === tree.file && span.start <= offset)
    .sort((a, b) => a.span.start - b.span.start);
  const innermost = isBroken(compilation)
    ? begun.at(-1)
    : begun.findLast((it) => offset <= it.span.end);
  const outermost = regions.find((it) => it.span === protocol?.span) ?? regions.at(0);
  return (innermost ?? outermost)?.scope ?? BUILTIN_SCOPE;
}

/** Every name in the compiled file itself, in order. Those that the parser skipped are looked up by their spelling. */
export function namesIn(compilation: Compilation): Reference[] {
  const known = namesByCompilation.get(compilation);
  if (known !== undefined) return known;
  const { file } = compilation.tree;
  const byStart = new Map(
    compilation.references.filter((it) => it.span.file === file).map((it) => [it.span.start, it]),
  );
  const tokens = isBroken(compilation) ? lex(file).tokens : [];
  tokens.forEach((token, at) => {
    if (token.tokenType !== T.Identifier || byStart.has(token.startOffset)) return;
    const scope = scopeAt(compilation, token.startOffset);
    const [symbol] = likelyNamespaces(tokens, at).flatMap(
      (it) => scope.find(it, token.image) ?? [],
    );
    if (symbol !== undefined) byStart.set(token.startOffset, { span: spanOf(file, token), symbol });
  });
  const names = [...byStart.values()].sort((a, b) => a.span.start - b.span.start);
  namesByCompilation.set(compilation, names);
  return names;
}

function likelyNamespaces(tokens: readonly IToken[], at: number): Namespace[] {
  if (tokens[at - 1]?.tokenType === T.Colon) return ['type'];
  if (tokens[at + 1]?.tokenType === T.OpenBrace) return ['state'];
  if (tokens[at + 1]?.tokenType === T.OpenParen) return ['routine', 'state', 'value'];
  return ['value', 'routine', 'state', 'type'];
}

export function nameAt(compilation: Compilation, offset: number): Reference | undefined {
  return namesIn(compilation).findLast((it) => covers(it.span, compilation.tree.file, offset));
}

/** Equal for one symbol, whichever file's compilation met it, and for those that override it. */
export function identityOf({ declaration, overridden, kind, name }: Symbol): string {
  const origin = overridden ?? declaration;
  return origin ? `${resolve(origin.file.path)} ${origin.start}` : `${kind} ${name}`;
}

export function usesIn(compilation: Compilation, symbol: Symbol): Reference[] {
  const identity = identityOf(symbol);
  return namesIn(compilation).filter(
    (it) => it.symbol.name === symbol.name && identityOf(it.symbol) === identity,
  );
}
