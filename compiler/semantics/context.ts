import type { ErrorCode } from '../diagnostic-codes';
import { type Diagnostic, didYouMean, errorAt, type Fix, nearest } from '../diagnostics';
import type { Variable } from '../ir/program';
import { LIMITS } from '../limits';
import { locate, type SourceFile, type Span } from '../source';
import type { Name, Section, StateDefinition } from '../syntax/ast';
import { declaring, respelling } from './repairs';
import { type Namespace, Scope, type Symbol } from './scope';

/** One appearance of a name, its declaration included. */
export interface Reference {
  span: Span;
  symbol: Symbol;
}

/** Where a scope's names are in reach. */
export interface Region {
  span: Span;
  scope: Scope;
}

/** What checking finds, besides the program. */
export class Findings {
  readonly diagnostics: Diagnostic[] = [];
  /** Where a fix can declare a missing name. */
  protocol?: Section;
  bodies: readonly StateDefinition[] = [];
  /** The most words in one array or record. An interface's structures may be far larger than a protocol's. */
  mostWords = LIMITS.arrayWords;

  /** Outer regions come first, and a file comes after those that it imports. */
  constructor(
    readonly references: Reference[] = [],
    readonly regions: Region[] = [],
    readonly files: SourceFile[] = [],
  ) {}
}

/** A place in the program being checked: the names in reach there, and where to report. */
export class Context {
  constructor(
    readonly findings: Findings,
    readonly scope: Scope,
  ) {}

  /** A new scope inside this one. */
  within(span: Span): Context {
    const scope = new Scope(this.scope);
    this.findings.regions.push({ span, scope });
    return new Context(this.findings, scope);
  }

  /** For what is already known to be wrong: its names are still noted, but nothing more is reported. */
  quietly(): Context {
    const { references, regions, files } = this.findings;
    return new Context(new Findings(references, regions, files), this.scope);
  }

  /** What a name means to the author of this place. An extension's own names must not hide the short form's from the code that it inherits. */
  knownAt(place: Span, namespace: Namespace, name: string): Symbol | undefined {
    const symbol = this.scope.find(namespace, name);
    const origin = (symbol?.overridden ?? symbol?.declaration)?.file;
    const { files } = this.findings;
    return origin && files.indexOf(origin) > files.indexOf(place.file) ? undefined : symbol;
  }

  error(span: Span, code: ErrorCode, message: string, fixes?: Fix[]): void {
    this.findings.diagnostics.push(errorAt(span, code, message, fixes));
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
    parametersOfUse: () => Pick<Variable, 'name' | 'type'>[] = () => [],
  ): Symbol | undefined {
    const symbol = this.scope.find(namespace, name.text);
    if (symbol !== undefined) {
      this.refer(name, symbol);
      return symbol;
    }
    // Finding the nearest name is slow, and this error would not be shown.
    if (this.findings.diagnostics.length > LIMITS.errors) return undefined;
    const candidates = this.scope
      .visible(namespace)
      .filter(fits)
      .map((it) => it.name);
    const guess = nearest(name.text, candidates);
    this.error(
      name.span,
      'unknown-name',
      `Unknown ${noun} '${name.text}'.${didYouMean(name.text, guess ? [guess] : [])}`,
      [
        ...(guess ? [respelling(name, guess)] : []),
        ...declaring(this.findings, name, noun, parametersOfUse()),
      ],
    );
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
