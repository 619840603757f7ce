import { type BaseParser, type ILookaheadStrategy, LLkLookaheadStrategy } from 'chevrotain';

/** Chevrotain's own lookahead, with each decision worked out when it is first met. A short file meets few of them. */
export function lazyLookahead(): ILookaheadStrategy {
  const eager = new LLkLookaheadStrategy();
  return {
    validate: (options) => eager.validate(options),
    buildLookaheadForAlternation(options) {
      let decide: ReturnType<ILookaheadStrategy['buildLookaheadForAlternation']> | undefined;
      return function (this: BaseParser, alternatives) {
        decide ??= eager.buildLookaheadForAlternation(options);
        return decide.call(this, alternatives);
      };
    },
    buildLookaheadForOptional(options) {
      let decide: (() => boolean) | undefined;
      return function (this: BaseParser) {
        decide ??= eager.buildLookaheadForOptional(options);
        return decide.call(this);
      };
    },
  };
}
