import { type IToken, Lexer, tokenMatcher, type TokenType } from 'chevrotain';
import { type Diagnostic, errorAt } from '../diagnostics';
import { grouped, LIMITS } from '../limits';
import type { SourceFile, Span } from '../source';
import * as T from './tokens';

export interface Lexed {
  tokens: IToken[];
  comments: IToken[];
  diagnostics: Diagnostic[];
}

// A test validates the vocabulary, so that each start need not.
const lexer = new Lexer(T.vocabulary, { positionTracking: 'onlyOffset', skipValidations: true });
const keywordsByText = new Map(T.keywords.map((it) => [it.name.toLowerCase(), it]));
const structural = new Set(T.structuralKeywords);
const closers = new Map([
  [T.OpenParen, T.CloseParen],
  [T.OpenBrace, T.CloseBrace],
]);
const operatorHints = new Map([
  ['&&', "'And'"],
  ['||', "'Or'"],
  ['!', "'Not'"],
  ['&', "'And', or in an interface 'BitAnd(a, b)'"],
  ['|', "'Or', or in an interface 'BitOr(a, b)'"],
]);

export function spanOf(file: SourceFile, token: IToken): Span {
  // The end-of-file token has no position of its own.
  const start = Number.isNaN(token.startOffset) ? file.text.trimEnd().length : token.startOffset;
  return { file, start, end: start + token.image.length };
}

export function lex(file: SourceFile): Lexed {
  const excess = firstTokenPastLimit(file);
  if (excess !== undefined) {
    const message = `A file may have at most ${grouped(LIMITS.tokens)} words and signs.`;
    return { tokens: [], comments: [], diagnostics: [errorAt(excess, 'limit', message)] };
  }
  const { tokens, groups, errors } = lexer.tokenize(file.text);
  const diagnostics = errors.slice(0, LIMITS.errors).map(({ offset, length }) => {
    const text = file.text.slice(offset, offset + Math.min(length, 20));
    const hint = operatorHints.has(text) ? ` Write ${operatorHints.get(text)}.` : '';
    const span = { file, start: offset, end: offset + length };
    return errorAt(span, 'syntax', `Unexpected ${JSON.stringify(text)}.${hint}`);
  });
  for (const token of [...tokens, ...groups.comments]) {
    const what = unterminated(token);
    if (what === undefined) continue;
    const span = { file, start: token.startOffset, end: token.startOffset + 1 };
    diagnostics.push(errorAt(span, 'syntax', `This ${what} is never closed.`));
  }
  markKeywords(tokens);
  markDeclarers(tokens);
  markRecords(tokens);
  markSeparators(tokens);
  return { tokens, comments: groups.comments, diagnostics };
}

/** The lexer cannot be stopped, and needs a hundred bytes for each token. */
function firstTokenPastLimit(file: SourceFile): Span | undefined {
  if (file.text.length <= LIMITS.tokens) return undefined;
  const token = /\w+|\S/g;
  for (let count = 0; count <= LIMITS.tokens; count++) if (!token.test(file.text)) return undefined;
  return { file, start: token.lastIndex - 1, end: token.lastIndex };
}

function unterminated({ tokenType, image }: IToken): string | undefined {
  if (tokenType === T.Text) return /^".*"$/s.test(image.replace(/\\./g, '')) ? undefined : 'string';
  const isBlockComment = tokenType === T.Comment && image.startsWith('/*');
  return isBlockComment && !image.slice(2).endsWith('*/') ? 'comment' : undefined;
}

function retype(token: IToken, type: TokenType): void {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx ?? 0;
}

function markKeywords(tokens: IToken[]): void {
  // The last `Elsif` that began a statement: a keyword if `Then` is the next structural word.
  let elsif: IToken | undefined;
  let previous: TokenType | undefined;
  for (const [at, token] of tokens.entries()) {
    const word =
      token.tokenType === T.Identifier ? keywordsByText.get(token.image.toLowerCase()) : undefined;
    const type = word === T.State && isOperand(tokens, at) ? undefined : word;
    if (type === T.Elsif) {
      if (previous !== T.If) elsif ??= token;
    } else if (type !== undefined) {
      retype(token, type);
      if (type === T.Then && elsif !== undefined) retype(elsif, T.Elsif);
      if (structural.has(type)) elsif = undefined;
    } else if (token.tokenType === T.Semicolon) {
      elsif = undefined;
    }
    previous = token.tokenType;
  }
}

/** `State` is a value where it is compared, follows a dot, or is a whole argument. */
function isOperand(tokens: readonly IToken[], at: number): boolean {
  const is = (offset: number, ...types: TokenType[]): boolean =>
    at + offset in tokens && types.some((type) => tokenMatcher(tokens[at + offset], type));
  const isArgument = is(-1, T.OpenParen, T.Comma) && is(1, T.CloseParen, T.Comma);
  return is(-1, T.Dot, T.Comparison)
    ? !is(1, T.Assign) && !is(2, T.Dot)
    : is(1, T.Comparison) || isArgument;
}

function markDeclarers(tokens: IToken[]): void {
  tokens.forEach((token, at) => {
    const before = tokens[at - 1]?.tokenType;
    const isFirst = at === 0 || before === T.Semicolon || before === T.Begin;
    if (!isFirst || !isName(tokens[at + 1])) return;
    const type = [...T.declarers, T.Interface].find(
      (it) => it.name.toLowerCase() === token.image.toLowerCase(),
    );
    if (type !== undefined) retype(token, type);
  });
}

function isName(token: IToken | undefined): boolean {
  return token !== undefined && tokenMatcher(token, T.Identifier);
}

function markRecords(tokens: IToken[]): void {
  tokens.forEach((token, at) => {
    const isDefinition = tokens[at - 3]?.tokenType === T.Type && isName(tokens[at + 1]);
    if (isDefinition && token.image.toLowerCase() === 'record') retype(token, T.Record);
  });
}

/**
 * The paper separates arguments with `;` as well as `,`. Treating a `;` as a comma only inside
 * brackets that do close keeps a forgotten `)` from swallowing the statements after it.
 */
function markSeparators(tokens: IToken[]): void {
  let open: { closer: TokenType; semicolons: IToken[] }[] = [];
  for (const token of tokens) {
    const closer = closers.get(token.tokenType);
    const innermost = open.at(-1);
    if (closer !== undefined) open.push({ closer, semicolons: [] });
    else if (innermost === undefined) continue;
    else if (token.tokenType === T.Semicolon) innermost.semicolons.push(token);
    else if (structural.has(token.tokenType)) open = [];
    else if (token.tokenType === innermost.closer) {
      for (const semicolon of innermost.semicolons) retype(semicolon, T.Comma);
      open.pop();
    }
  }
}
