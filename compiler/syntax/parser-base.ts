import {
  EmbeddedActionsParser,
  EOF,
  tokenLabel,
  tokenMatcher,
  type IParserErrorMessageProvider,
  type IToken,
  type TokenType,
} from 'chevrotain';
import { errorAt, type Diagnostic, type Fix } from '../diagnostics';
import { closingLine } from '../fixes';
import { LIMITS } from '../limits';
import { SourceFile, type Span } from '../source';
import type { Name } from './ast';
import { lazyLookahead } from './lazy-lookahead';
import { spanOf } from './lexer';
import * as T from './tokens';

const MAX_INDENT = 400;

export class NestingTooDeep extends Error {
  constructor(readonly span: Span) {
    super(`This is nested more than ${LIMITS.nesting} levels deep. A bracket counts as two.`);
  }
}

/** A block's first keyword, the last token inside it, and the token after that. */
interface BlockEnd {
  opening: IToken;
  last: IToken;
  closing: IToken;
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
  /** Where the words that may also be names were read as keywords. */
  protected keywordStarts = new Set<number>();
  private depth = 0;
  private outdented: BlockEnd[] = [];

  protected constructor() {
    super(T.vocabulary, {
      recoveryEnabled: true,
      errorMessageProvider: messages,
      maxLookahead: 2,
      lookaheadStrategy: lazyLookahead(),
      skipValidations: true,
    });
  }

  protected begin(file: SourceFile, tokens: IToken[]): void {
    this.file = file;
    this.slips = [];
    this.keywordStarts = new Set();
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

  protected asKeyword(token: IToken): IToken {
    this.ACTION(() => this.keywordStarts.add(token.startOffset));
    return token;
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

  protected slip(span: Span, message: string, fixes?: Fix[]): void {
    this.slips.push(errorAt(span, 'syntax', message, fixes));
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
      if (token !== undefined)
        return this.noteOutdent({ opening, last: this.LA(-1), closing: token });
      // An inner block that is closed further left than it opened has taken this block's end.
      const inner = this.outdented.find((it) => it.opening.startOffset > opening.startOffset);
      this.outdented = [];
      // A `;` that stands alone in the block is what remains of its end.
      const last = this.slips.at(-1);
      if (last?.message.endsWith("found ';'.") && last.span.start > opening.startOffset)
        return void (last.message = `Expected ${tokenLabel(type)} before ';'.`);
      if (inner !== undefined) this.reportUnclosed(inner, inner.closing.tokenType);
      else this.reportUnclosed({ opening, last: this.LA(0), closing: this.LA(1) }, type);
    });
  }

  private reportUnclosed({ opening, last, closing }: BlockEnd, type: TokenType): void {
    const { file } = this;
    const { line } = file.positionAt(spanOf(file, closing).start);
    const ending = `${type.name};`;
    const advice =
      closing.tokenType === type
        ? `add '${ending}' above line ${line}, whose ${found(closing)} lines up with an outer block`
        : `expected ${tokenLabel(type)} before ${found(closing)} on line ${line}`;
    const edit = closingLine(spanOf(file, opening), spanOf(file, last), ending);
    // Without its `Begin`, a block has more wrong with it than an `End` can mend.
    const hasBegun = [T.Begin, T.If, T.While, T.For].includes(opening.tokenType);
    this.slip(
      spanOf(file, opening),
      `This ${found(opening)} is never closed: ${advice}.`,
      hasBegun ? [{ title: `Add '${ending}'`, edits: [edit] }] : [],
    );
  }

  private noteOutdent(end: BlockEnd): void {
    const indentOf = ({ startOffset }: IToken): number => {
      const lineStart = startOffset + 1 - this.file.positionAt(startOffset).column;
      return this.file.text.slice(lineStart, lineStart + MAX_INDENT).search(/\S|$/);
    };
    if (indentOf(end.closing) < indentOf(end.opening)) this.outdented.push(end);
  }

  /** Reports a run of tokens that can begin nothing here, and steps over it to where `isSafe` holds. */
  protected skipStray(expected: string, canResume: () => boolean, isSafe = canResume): void {
    this.ACTION(() => {
      if (this.next(EOF) || canResume()) return;
      this.slip(
        spanOf(this.file, this.LA(1)),
        `Expected ${expected} but found ${found(this.LA(1))}.`,
      );
      while (!this.next(EOF) && !isSafe()) this.SKIP_TOKEN();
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
