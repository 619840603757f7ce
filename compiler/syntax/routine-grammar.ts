import { EOF, type IToken } from 'chevrotain';
import type * as Ast from './ast';
import { PROPAGATE, type Rule } from './expression-grammar';
import { StatementGrammar } from './statement-grammar';
import * as T from './tokens';

/** Functions, procedures and invariants, and the parameter lists that states and messages have too. */
export abstract class RoutineGrammar extends StatementGrammar {
  protected routine: Rule<Ast.Routine> = this.RULE(
    'routine',
    (): Ast.Routine => {
      const keyword = this.OR([
        { ALT: () => this.CONSUME(T.Function) },
        { ALT: () => this.CONSUME(T.Procedure) },
      ]);
      const name = this.name(this.CONSUME(T.Identifier));
      const parameters = this.SUBRULE(this.parameters);
      const result = this.OPTION(() => {
        this.CONSUME(T.Colon);
        return this.SUBRULE(this.type);
      });
      this.ACTION(() => {
        if ((keyword.tokenType === T.Function) === (result !== undefined)) return;
        this.slip(name.span, "A 'Function' has a result type, and a 'Procedure' has none.");
      });
      this.expect(1, T.Semicolon, () => this.next(T.Var, T.Begin));
      const body = this.OPTION2({
        GATE: () => this.atBody(),
        DEF: () => {
          const body = this.SUBRULE(this.body);
          this.OPTION3(() => this.CONSUME(T.Semicolon));
          return body;
        },
      });
      return { kind: 'routine', name, parameters, result, body, span: this.spanFrom(keyword) };
    },
    PROPAGATE,
  );

  protected invariant: Rule<Ast.Routine> = this.RULE(
    'invariant',
    (): Ast.Routine => {
      const keyword = this.CONSUME(T.Invariant);
      const name = this.name(this.CONSUME(T.Identifier));
      const parameters = this.SUBRULE(this.parameters);
      return this.finishRoutine(keyword, { name, parameters, isInvariant: true });
    },
    PROPAGATE,
  );

  /** In parentheses or braces, or left out when there are none. */
  protected parameters: Rule<Ast.VariableGroup[]> = this.RULE(
    'parameters',
    () =>
      this.OPTION(() => {
        const opening = this.OR([
          { ALT: () => this.CONSUME(T.OpenParen) },
          { ALT: () => this.CONSUME(T.OpenBrace) },
        ]);
        const groups: Ast.VariableGroup[] = [];
        this.MANY(() => {
          const byReference = this.OPTION2(() => this.CONSUME(T.Var)) !== undefined;
          groups.push({ ...this.SUBRULE(this.variableGroup), byReference });
          const last = (): boolean => !this.next(T.Var, T.Identifier);
          this.expect(3, T.Comma, last);
        });
        this.closeBracket(opening);
        return groups;
      }) ?? [],
    { recoveryValueFunc: () => [] },
  );

  /** Reads the body and the `;` of a routine that cannot be a mere prototype. */
  protected finishRoutine(
    keyword: IToken,
    header: Omit<Ast.Routine, 'kind' | 'body' | 'span'>,
  ): Ast.Routine {
    const body = this.SUBRULE(this.body);
    this.expect(1, T.Semicolon);
    return { kind: 'routine', ...header, body, span: this.spanFrom(keyword) };
  }

  /** After a prototype, `Var` may begin its body or the protocol's next declaration. */
  protected atBody(): boolean {
    for (let ahead = 1; ; ahead++) {
      const { tokenType } = this.LA(ahead);
      if ([EOF, ...T.declarers, ...T.structuralKeywords].includes(tokenType))
        return tokenType === T.Begin;
    }
  }

  private closeBracket(opening: IToken): void {
    const braces = opening.tokenType === T.OpenBrace;
    if (this.RECORDING_PHASE || braces) this.expect(4, T.CloseBrace);
    if (this.RECORDING_PHASE || !braces) this.expect(5, T.CloseParen);
  }
}
