import type { IToken, TokenType } from 'chevrotain';
import { SourceFile } from '../source';
import { lex } from '../syntax/lexer';
import * as T from '../syntax/tokens';

const TIGHT_BEFORE = [
  T.Comma,
  T.Semicolon,
  T.CloseParen,
  T.CloseBrace,
  T.CloseBracket,
  T.Dot,
  T.DotDot,
];
const TIGHT_AFTER = [T.OpenParen, T.OpenBrace, T.OpenBracket, T.Dot, T.DotDot];
const OPENERS = [T.OpenParen, T.OpenBrace, T.OpenBracket];
const CALLED = [T.Identifier, T.Suspend, T.Resume, T.CloseBracket, T.CloseParen];
const OPERAND_ENDS = [
  T.Identifier,
  T.Integer,
  T.Text,
  T.True,
  T.False,
  T.CloseParen,
  T.CloseBrace,
  T.CloseBracket,
];

/** A word that is a keyword only in some places. Elsewhere it is a name, and stays as it was written. */
function isContextual(type: TokenType): boolean {
  return type.CATEGORIES?.includes(T.Identifier) ?? false;
}

/** Only the parser can tell where a contextual word `isReadAsKeyword`. */
export function spelling({ tokenType, image }: IToken, isReadAsKeyword = false): string {
  if (isReadAsKeyword) return image[0].toUpperCase() + image.slice(1).toLowerCase();
  const isKeyword = /^[a-z]/i.test(image) && tokenType !== T.Identifier && !isContextual(tokenType);
  return isKeyword ? tokenType.name : image;
}

/** Whether a space goes before the token at `at`. In the head of a state or a message, brackets stand apart. */
export function isSpaced(tokens: readonly IToken[], at: number, isHead: boolean): boolean {
  const [earlier, previous, type] = [2, 1, 0].map(
    (back): TokenType | undefined => tokens[at - back]?.tokenType,
  );
  if (!previous || !type || TIGHT_BEFORE.includes(type) || TIGHT_AFTER.includes(previous))
    return false;
  // Two minus signs together would begin a comment.
  if (previous === T.Minus)
    return (
      type === T.Minus ||
      (earlier !== undefined &&
        (OPERAND_ENDS.includes(earlier) ||
          (isContextual(earlier) && earlier !== T.In && earlier !== T.Of)))
    );
  if (!OPENERS.includes(type)) return true;
  if (isContextual(previous))
    return tokens[at].startOffset > tokens[at - 1].startOffset + tokens[at - 1].image.length;
  return !CALLED.includes(previous) || (isHead && type !== T.OpenBracket);
}

/** An expression as the formatter would write it, on one line. */
export function formatInline(text: string): string {
  const { tokens } = lex(new SourceFile('', text));
  return tokens.map((it, at) => (isSpaced(tokens, at, false) ? ' ' : '') + spelling(it)).join('');
}
