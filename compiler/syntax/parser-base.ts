import {
  EmbeddedActionsParser,
  EOF,
  tokenLabel,
  tokenMatcher,
  type IParserErrorMessageProvider,
  type IToken,
  type TokenType,
} from 'chevrotain';
import { errorAt, type Diagnostic } from '../diagnostics';
import { LIMITS } from '../limits';
import { SourceFile, type Span } from '../source';
import type { Name } from './ast';
import { spanOf } from './lexer';
import * as T from './tokens';

const MAX_INDENT = 400;

export class NestingTooDeep extends Error {
  constructor(readonly span: Span) {
    super(`This is nested more than ${LIMITS.nesting} levels deep. A bracket counts as two.`);
  }
}

function found(token: IToken): string {
  return token.tokenType === EOF ? 'the end of the file' : `'${token.image.slice(0, 40)}'`;
}

const messages: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) =>
    `Expected ${tokenLabel(expected)} but found ${found(actual)}.`,
  buildNotAllInputParsedMessage: ({ firstRedundant }) => `Unexpected ${found(firstRedundant)}.`,
  buildNoViableAltMessage: ({ customUserDescription, actual }) =>
    `Expected ${customUserDescription} but found ${found(actual[0])}.`,
  buildEarlyExitMessage: ({ customUserDescription, actual }) =>
    `Expected ${customUserDescription} but found ${found(actual[0])}.`,
};

/**
 * What every part of the grammar shares: spans, and recovery from the commonest slips. A missing
 * `;` or `End` is reported where the reader would look for it, and parsing goes on as if it were
 * there. Chevrotain's own re-synchronisation deals with the rest.
 */
export abstract class ParserBase extends EmbeddedActionsParser {
  protected file = new SourceFile('', '');
  protected slips: Diagnostic[] = [];
  private depth = 0;
  private outdented: { opening: IToken; closing: IToken }[] = [];

  protected constructor() {
    super(T.vocabulary, {
      recoveryEnabled: true,
      errorMessageProvider: messages,
      maxLookahead: 2,
      skipValidations: true,
    });
  }

  protected begin(file: SourceFile, tokens: IToken[]): void {
    this.file = file;
    this.slips = [];
    this.depth = 0;
    this.outdented = [];
    this.input = tokens;
  }

  /** Chevrotain would otherwise invent names and numbers to get past an error. */
  protected override canTokenTypeBeInsertedInRecovery(type: TokenType): boolean {
    return type !== T.Identifier && type !== T.Integer && type !== T.Text;
  }

  protected name(token: IToken): Name {
    return this.ACTION(() => ({ text: token.image, span: spanOf(this.file, token) }));
  }

  /** The next token, to pass to `spanFrom` once a construct has been read. */
  protected mark(): IToken {
    return this.ACTION(() => this.LA(1));
  }

  protected spanFrom(first: IToken): Span {
    return this.ACTION(() => {
      const { start } = spanOf(this.file, first);
      return { file: this.file, start, end: Math.max(start, spanOf(this.file, this.LA(0)).end) };
    });
  }

  protected next(...types: TokenType[]): boolean {
    return types.some((type) => tokenMatcher(this.LA(1), type));
  }

  protected slip(span: Span, message: string): void {
    this.slips.push(errorAt(span, 'syntax', message));
  }

  /** Consumes `type` if it is there; if not, says so just after the token that it should follow. */
  protected expect(index: number, type: TokenType, excused?: () => boolean): void {
    const token = this.option(index, () => this.consume(index, type));
    this.ACTION(() => {
      if (token !== undefined || excused?.()) return;
      const previous = this.LA(0);
      this.slip(
        spanOf(this.file, previous),
        `Expected ${tokenLabel(type)} after ${found(previous)}.`,
      );
    });
  }

  /** Consumes the keyword that ends a block; if it is missing, points at the block's opening. */
  protected close(index: number, type: TokenType, opening: IToken): void {
    const token = this.option(index, () => this.consume(index, type));
    this.ACTION(() => {
      if (token !== undefined) return this.noteOutdent(opening, token);
      // An inner block that is closed further left than it opened has taken this block's end.
      const inner = this.outdented.find((it) => it.opening.startOffset > opening.startOffset);
      const blamed = inner ?? { opening, closing: this.LA(1) };
      const { line } = this.file.positionAt(spanOf(this.file, blamed.closing).start);
      this.outdented = [];
      // A `;` that stands alone in the block is what remains of its end.
      const last = this.slips.at(-1);
      if (last?.message.endsWith("found ';'.") && last.span.start > opening.startOffset)
        return void (last.message = `Expected ${tokenLabel(type)} before ';'.`);
      this.slip(
        spanOf(this.file, blamed.opening),
        `This ${found(blamed.opening)} is never closed: expected ${tokenLabel(type)} before ${found(blamed.closing)} on line ${line}.`,
      );
    });
  }

  private noteOutdent(opening: IToken, closing: IToken): void {
    const indentOf = ({ startOffset }: IToken): number => {
      const lineStart = startOffset + 1 - this.file.positionAt(startOffset).column;
      return this.file.text.slice(lineStart, lineStart + MAX_INDENT).search(/\S|$/);
    };
    if (indentOf(closing) < indentOf(opening)) this.outdented.push({ opening, closing });
  }

  /** Reports a run of tokens that can begin nothing here, and steps over it. */
  protected skipStray(expected: string, canResume: () => boolean): void {
    this.ACTION(() => {
      if (this.next(EOF) || canResume()) return;
      this.slip(
        spanOf(this.file, this.LA(1)),
        `Expected ${expected} but found ${found(this.LA(1))}.`,
      );
      while (!this.next(EOF) && !canResume()) this.SKIP_TOKEN();
    });
  }

  /** Bounds recursion, so that no file can overflow the stack here or in a later pass. */
  protected nested<Result>(parse: () => Result): Result {
    const outer = this.depth;
    this.deepen();
    try {
      return parse();
    } finally {
      this.depth = outer;
    }
  }

  protected deepen(): void {
    this.ACTION(() => {
      if (++this.depth > LIMITS.nesting) throw new NestingTooDeep(spanOf(this.file, this.LA(1)));
    });
  }
}
