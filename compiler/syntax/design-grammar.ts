import type * as Ast from './ast';
import { PROPAGATE, type Rule } from './expression-grammar';
import { RoutineGrammar } from './routine-grammar';
import * as T from './tokens';

/** The declarations that only an `Interface` has. */
export abstract class DesignGrammar extends RoutineGrammar {
  protected structure: Rule<Ast.Declaration> = this.RULE(
    'structure',
    (): Ast.Declaration => {
      const keyword = this.CONSUME(T.Shared);
      const groups = [this.SUBRULE(this.variableGroup)];
      const placement: Ast.Placement = { isAligned: false, isUncached: false };
      this.MANY(() =>
        this.OR([
          {
            ALT: () =>
              void (placement.isAligned = Boolean(this.asKeyword(this.CONSUME(T.Aligned)))),
          },
          {
            ALT: () =>
              void (placement.isUncached = Boolean(this.asKeyword(this.CONSUME(T.Uncached)))),
          },
          {
            ALT: () => {
              this.asKeyword(this.CONSUME(T.In));
              placement.home = this.SUBRULE(this.expression);
            },
          },
        ]),
      );
      return {
        kind: 'variables',
        groups,
        storage: 'shared',
        placement,
        span: this.spanFrom(keyword),
      };
    },
    PROPAGATE,
  );

  protected device: Rule<Ast.Routine> = this.RULE(
    'device',
    (): Ast.Routine => {
      const keyword = this.CONSUME(T.Device);
      const name = this.name(this.CONSUME(T.Identifier));
      return this.finishRoutine(keyword, { name, parameters: [], isDevice: true });
    },
    PROPAGATE,
  );

  protected reaction: Rule<Ast.Routine> = this.RULE(
    'reaction',
    (): Ast.Routine => {
      const keyword = this.CONSUME(T.On);
      const event = this.name(this.CONSUME(T.Identifier));
      const subject = this.OPTION(() => this.name(this.CONSUME2(T.Identifier)));
      const name = this.ACTION(() => ({
        text: ['On', event.text, subject?.text ?? []].flat().join(' '),
        span: this.spanFrom(keyword),
      }));
      const parameters = this.SUBRULE(this.parameters);
      return this.finishRoutine(keyword, { name, parameters, trigger: { event, subject } });
    },
    PROPAGATE,
  );
}
