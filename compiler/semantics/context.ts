import { didYouMean, errorAt, type Diagnostic } from '../diagnostics';
import { locate, type Span } from '../source';
import type { Name } from '../syntax/ast';
import type { Namespace, Scope, Symbol } from './scope';

/** One appearance of a name, its declaration included. */
export interface Reference {
  span: Span;
  symbol: Symbol;
}

/** What checking finds, besides the program. */
export class Findings {
  readonly diagnostics: Diagnostic[] = [];
  readonly references: Reference[] = [];
}

/** A place in the program being checked: the names in reach there, and where to report. */
export class Context {
  constructor(
    readonly findings: Findings,
    readonly scope: Scope,
  ) {}

  error(span: Span, code: string, message: string): void {
    this.findings.diagnostics.push(errorAt(span, code, message));
  }

  refer(name: Name, symbol: Symbol): void {
    this.findings.references.push({ span: name.span, symbol });
  }

  declare(namespace: Namespace, name: Name, symbol: Symbol): boolean {
    const earlier = this.scope.own(namespace, name.text)?.declaration;
    if (earlier !== undefined) {
      this.error(
        name.span,
        'duplicate-name',
        `'${name.text}' is already declared ${where(earlier, name.span)}.`,
      );
      return false;
    }
    this.scope.add(namespace, symbol);
    this.refer(name, symbol);
    return true;
  }

  /** Reports an unknown name as a `noun`, with the nearest of those that `fits` accepts. */
  resolve(
    namespace: Namespace,
    name: Name,
    noun: string,
    fits: (symbol: Symbol) => boolean = () => true,
  ): Symbol | undefined {
    const symbol = this.scope.find(namespace, name.text);
    if (symbol !== undefined) {
      this.refer(name, symbol);
      return symbol;
    }
    const candidates = this.scope.visible(namespace).filter(fits);
    const hint = didYouMean(
      name.text,
      candidates.map((it) => it.name),
    );
    this.error(name.span, 'unknown-name', `Unknown ${noun} '${name.text}'.${hint}`);
    return undefined;
  }
}

/** "on line 3", with the file's path if it is not the file of `from`. */
export function where(span: Span, from: Span): string {
  const { file, line } = locate(span);
  return span.file === from.file ? `on line ${line}` : `on line ${line} of ${file}`;
}

export function named(name: Name): { name: string; declaration: Span } {
  return { name: name.text, declaration: name.span };
}
