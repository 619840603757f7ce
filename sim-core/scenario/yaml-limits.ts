import { CST, isAlias, isCollection, isNode, isPair, Lexer, Parser, type Node } from 'yaml';
import { grouped } from '../../compiler/limits';

const MAX_TOKENS = 1_000_000;
const MAX_DEPTH = 100;
const MAX_ALIASES = 10_000;
const MAX_VALUES = 1_000_000;

export class PastLimit extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** The parser's tokens. It stops at the first that would let a later stage exhaust the stack or the heap. */
export function* boundedTokens(text: string): Generator<CST.Token> {
  const parser = new Parser();
  let tokens = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (/\S/.test(lexeme) && lexeme !== CST.SCALAR && ++tokens > MAX_TOKENS)
      throw new PastLimit(
        `A scenario may have at most ${grouped(MAX_TOKENS)} keys, values and signs.`,
        parser.offset,
      );
    if (parser.stack.length > MAX_DEPTH)
      throw new PastLimit(`This is nested more than ${MAX_DEPTH} levels deep.`, parser.offset);
    yield* parser.next(lexeme);
  }
  yield* parser.end();
}

/** Refuses aliases that have no end, or that stand for too much. */
export function checkAliases(root: unknown): void {
  /** How many values each anchor holds; undefined until its end. */
  const sizes = new Map<string, number | undefined>();
  let aliases = 0;
  let values = 0;
  const refuse = ({ range }: Node, message: string): never => {
    throw new PastLimit(message, range?.[0] ?? 0);
  };
  const walk = (node: unknown): void => {
    if (isPair(node)) return [node.key, node.value].forEach(walk);
    if (isAlias(node)) {
      const name = node.source;
      if (!sizes.has(name)) refuse(node, `No anchor '&${name}' comes before this alias.`);
      values += sizes.get(name) ?? refuse(node, `The alias '${name}' contains itself.`);
      if (++aliases > MAX_ALIASES)
        refuse(node, `A scenario may have at most ${grouped(MAX_ALIASES)} aliases.`);
      if (values > MAX_VALUES)
        refuse(
          node,
          `With its aliases written out, a scenario may have at most ${grouped(MAX_VALUES)} values.`,
        );
      return;
    }
    const anchor = isNode(node) ? node.anchor : undefined;
    const before = values++;
    if (anchor !== undefined) sizes.set(anchor, undefined);
    if (isCollection(node)) node.items.forEach(walk);
    if (anchor !== undefined) sizes.set(anchor, values - before);
  };
  walk(root);
}
