import { createTokenInstance, type IToken } from 'chevrotain';
import { type Diagnostic, errorAt } from '../diagnostics';
import { LIMITS } from '../limits';
import type { SourceFile } from '../source';
import type * as Ast from './ast';
import { ItemGrammar } from './item-grammar';
import { lex, type Lexed, spanOf } from './lexer';
import { NestingTooDeep } from './parser-base';
import * as T from './tokens';

export interface Parsed {
  tree: Ast.Tree;
  diagnostics: Diagnostic[];
  /** Where the words that may also be names, such as `Import`, are keywords. */
  keywordStarts: ReadonlySet<number>;
}

export interface ParsedExpression {
  expression?: Ast.Expression;
  diagnostics: Diagnostic[];
}

/** The last class in the chain of grammars. It runs their rules and gathers the errors. */
class Parser extends ItemGrammar {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  parse(file: SourceFile, { tokens, comments }: Lexed): Parsed & { isCutShort: boolean } {
    this.begin(file, tokens);
    this.finished = [];
    const isCutShort = this.items() === undefined;
    return {
      tree: { file, items: this.finished, comments: comments.map((it) => spanOf(file, it)) },
      keywordStarts: this.keywordStarts,
      isCutShort,
      diagnostics: this.syntaxErrors(),
    };
  }

  parseExpression(file: SourceFile, tokens: IToken[]): ParsedExpression {
    this.begin(file, tokens);
    const expression = this.expression();
    return { expression, diagnostics: this.syntaxErrors() };
  }

  private syntaxErrors(): Diagnostic[] {
    const errors = this.errors.map(({ token, message }) =>
      errorAt(spanOf(this.file, token), 'syntax', message),
    );
    return [...errors, ...this.slips];
  }
}

let parser: Parser | undefined;

/** Recovery that runs into the end of the file loses the last item, so these give it somewhere to stop. */
function withEndings({ text }: SourceFile, lexed: Lexed): Lexed {
  const at = text.length;
  const endings = [T.Semicolon, T.End, T.Semicolon, T.End].map((type) =>
    createTokenInstance(type, '', at, at, NaN, NaN, NaN, NaN),
  );
  return { ...lexed, tokens: [...lexed.tokens, ...endings] };
}

/** Always yields a tree: what could not be read is left out, and reported. */
export function parse(file: SourceFile): Parsed {
  const lexed = lex(file);
  try {
    const { tree, diagnostics, keywordStarts, isCutShort } = (parser ??= new Parser()).parse(
      file,
      lexed,
    );
    return {
      tree: isCutShort ? parser.parse(file, withEndings(file, lexed)).tree : tree,
      diagnostics: firstOnEachLine([...lexed.diagnostics, ...diagnostics]),
      keywordStarts,
    };
  } catch (error) {
    if (!(error instanceof NestingTooDeep)) throw error;
    return {
      tree: { file, items: [], comments: [] },
      diagnostics: [errorAt(error.span, 'limit', error.message)],
      keywordStarts: new Set(),
    };
  }
}

export function parseExpression(file: SourceFile): ParsedExpression {
  const lexed = lex(file);
  try {
    const { expression, diagnostics } = (parser ??= new Parser()).parseExpression(
      file,
      lexed.tokens,
    );
    return { expression, diagnostics: [...lexed.diagnostics, ...diagnostics] };
  } catch (error) {
    if (!(error instanceof NestingTooDeep)) throw error;
    return { diagnostics: [errorAt(error.span, 'limit', error.message)] };
  }
}

/** One slip often trips the parser twice before it finds its footing. */
function firstOnEachLine(diagnostics: Diagnostic[]): Diagnostic[] {
  const byLine = new Map<number, Diagnostic>();
  for (const diagnostic of diagnostics) {
    const { line } = diagnostic.span.file.positionAt(diagnostic.span.start);
    if (!byLine.has(line)) byLine.set(line, diagnostic);
  }
  return [...byLine.values()].sort((a, b) => a.span.start - b.span.start).slice(0, LIMITS.errors);
}
