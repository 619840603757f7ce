import type * as Ast from './ast';
import { BlockGrammar } from './block-grammar';
import { PROPAGATE, type Rule } from './expression-grammar';
import * as T from './tokens';

const STORAGES = new Map<unknown, Ast.VariablesDeclaration['storage']>([
  [T.Ghost, 'ghost'],
  [T.PerController, 'controller'],
  [T.Register, 'register'],
  [T.Wire, 'wire'],
]);

/** The declarations inside a `Protocol`, a `Module` or an `Interface`. */
export abstract class DeclarationGrammar extends BlockGrammar {
  protected declaration: Rule<Ast.Declaration | undefined> = this.RULE('declaration', () => {
    const first = this.mark();
    return this.OR<Ast.Declaration>([
      {
        ALT: () => {
          const groups = this.SUBRULE(this.variables);
          return { kind: 'variables', groups, storage: 'protocol', span: this.spanFrom(first) };
        },
      },
      { ALT: () => this.terminated(1, this.constant) },
      { ALT: () => this.terminated(2, this.typeDeclaration) },
      { ALT: () => this.terminated(3, this.stateDeclaration) },
      { ALT: () => this.terminated(4, this.messageDeclaration) },
      { ALT: () => this.SUBRULE(this.routine) },
      { ALT: () => this.SUBRULE(this.invariant) },
      { ALT: () => this.terminated(5, this.operation) },
      { ALT: () => this.terminated(6, this.sharedVariables) },
      { ALT: () => this.terminated(7, this.network) },
      { ALT: () => this.terminated(8, this.structure) },
      { ALT: () => this.SUBRULE(this.controller) },
      { ALT: () => this.SUBRULE(this.device) },
      { ALT: () => this.SUBRULE(this.reaction) },
    ]);
  });

  private constant: Rule<Ast.Declaration> = this.RULE(
    'constant',
    (): Ast.Declaration => {
      const keyword = this.CONSUME(T.Const);
      const name = this.name(this.CONSUME(T.Identifier));
      const type = this.OPTION(() => {
        this.CONSUME(T.Colon);
        return this.SUBRULE(this.type);
      });
      const value = this.OPTION2(() => {
        this.definedAs();
        return this.SUBRULE(this.expression);
      });
      const checkedValue = this.OPTION3(() => {
        this.asKeyword(this.CONSUME(T.Verify));
        return this.SUBRULE2(this.expression);
      });
      return { kind: 'constant', name, type, value, checkedValue, span: this.spanFrom(keyword) };
    },
    PROPAGATE,
  );

  private typeDeclaration: Rule<Ast.Declaration> = this.RULE(
    'typeDeclaration',
    (): Ast.Declaration => {
      const keyword = this.CONSUME(T.Type);
      const name = this.name(this.CONSUME(T.Identifier));
      const definition = this.OPTION(() => {
        this.definedAs();
        return this.OR({
          ERR_MSG: 'a type',
          DEF: [{ ALT: () => this.SUBRULE(this.record) }, { ALT: () => this.SUBRULE(this.type) }],
        });
      });
      return { kind: 'type', name, definition, span: this.spanFrom(keyword) };
    },
    PROPAGATE,
  );

  private stateDeclaration: Rule<Ast.Declaration> = this.RULE(
    'stateDeclaration',
    (): Ast.Declaration => {
      const keyword = this.CONSUME(T.State);
      const names = this.SUBRULE(this.names);
      const parameters = this.SUBRULE(this.parameters);
      let transient = false;
      let initial: Ast.Name | undefined;
      this.MANY(() => {
        this.OR([
          { ALT: () => (transient = this.asKeyword(this.CONSUME(T.Transient)) !== undefined) },
          {
            ALT: () => {
              this.asKeyword(this.CONSUME(T.Initial));
              initial = this.name(this.asKeyword(this.CONSUME2(T.Identifier)));
            },
          },
        ]);
      });
      return {
        kind: 'state',
        name: names[0],
        names,
        parameters,
        transient,
        initial,
        span: this.spanFrom(keyword),
      };
    },
    PROPAGATE,
  );

  private messageDeclaration: Rule<Ast.Declaration> = this.RULE(
    'messageDeclaration',
    (): Ast.Declaration => {
      const keyword = this.CONSUME(T.Message);
      const names = this.SUBRULE(this.names);
      const payload = this.SUBRULE(this.parameters);
      return { kind: 'message', names, payload, span: this.spanFrom(keyword) };
    },
    PROPAGATE,
  );

  private operation: Rule<Ast.Declaration> = this.RULE(
    'operation',
    (): Ast.Declaration => {
      const keyword = this.CONSUME(T.Operation);
      return {
        kind: 'message',
        names: this.SUBRULE(this.names),
        payload: this.SUBRULE(this.parameters),
        isOperation: true,
        access: this.accessClause(),
        span: this.spanFrom(keyword),
      };
    },
    PROPAGATE,
  );

  private sharedVariables: Rule<Ast.Declaration> = this.RULE(
    'sharedVariables',
    (): Ast.Declaration => {
      const keyword = this.OR([
        { ALT: () => this.CONSUME(T.Ghost) },
        { ALT: () => this.CONSUME(T.PerController) },
        { ALT: () => this.CONSUME(T.Register) },
        { ALT: () => this.CONSUME(T.Wire) },
      ]);
      const groups = [this.SUBRULE(this.variableGroup)];
      const storage = STORAGES.get(keyword.tokenType) ?? 'protocol';
      return { kind: 'variables', groups, storage, span: this.spanFrom(keyword) };
    },
    PROPAGATE,
  );

  private network: Rule<Ast.Declaration> = this.RULE(
    'network',
    (): Ast.Declaration => {
      const keyword = this.CONSUME(T.Network);
      const name = this.name(this.CONSUME(T.Identifier));
      const ordering = this.OR({
        ERR_MSG: "'Ordered' or 'Unordered'",
        DEF: [{ ALT: () => this.CONSUME(T.Ordered) }, { ALT: () => this.CONSUME(T.Unordered) }],
      });
      const isOrdered = this.asKeyword(ordering).tokenType === T.Ordered;
      const capacity = this.OPTION(() => {
        this.asKeyword(this.CONSUME(T.Capacity));
        return this.SUBRULE(this.expression);
      });
      this.CONSUME(T.Colon);
      const messages = this.SUBRULE(this.names);
      return { kind: 'network', name, isOrdered, capacity, messages, span: this.spanFrom(keyword) };
    },
    PROPAGATE,
  );

  private controller: Rule<Ast.Declaration> = this.RULE(
    'controller',
    (): Ast.Declaration => {
      const keyword = this.CONSUME(T.Controller);
      const name = this.name(this.CONSUME(T.Identifier));
      const traits = this.OPTION(() => {
        this.CONSUME(T.Colon);
        return this.SUBRULE(this.names);
      });
      const members = this.block(
        this.declaration,
        "'Var', 'PerController', 'State'",
        () => this.next(T.Var, T.PerController, T.Ghost, T.State) && !this.atStateDefinition(),
        () => this.next(T.End, T.Controller) || this.atBlockEnd(),
      );
      return {
        kind: 'controller',
        name,
        traits: traits ?? [],
        members,
        span: this.spanFrom(keyword),
      };
    },
    PROPAGATE,
  );

  private record: Rule<Ast.TypeExpression> = this.RULE(
    'record',
    (): Ast.TypeExpression => {
      const keyword = this.CONSUME(T.Record);
      const fields: Ast.VariableGroup[] = [];
      this.AT_LEAST_ONE(() => {
        fields.push(this.SUBRULE(this.variableGroup));
        this.expect(1, T.Semicolon, () => this.next(T.End));
      });
      this.close(2, T.End, keyword);
      return { kind: 'record', fields, span: this.spanFrom(keyword) };
    },
    PROPAGATE,
  );

  private accessClause(): Ast.AccessClause | undefined {
    const first = this.mark();
    const loading = this.OPTION(() => {
      this.asKeyword(this.CONSUME(T.Loads));
      const old = this.OPTION2({
        GATE: () => !this.next(T.Stores),
        DEF: () => this.name(this.CONSUME(T.Identifier)),
      });
      return { old };
    });
    const storing = this.OPTION3(() => {
      this.asKeyword(this.CONSUME(T.Stores));
      const stores = this.SUBRULE(this.expression);
      const when = this.OPTION4(() => {
        this.asKeyword(this.CONSUME(T.When));
        return this.SUBRULE2(this.expression);
      });
      return { stores, when };
    });
    return (
      (loading ?? storing) && {
        loads: loading !== undefined,
        ...loading,
        ...storing,
        span: this.spanFrom(first),
      }
    );
  }

  private definedAs(): void {
    this.OR2([{ ALT: () => this.CONSUME(T.Assign) }, { ALT: () => this.CONSUME(T.Equals) }]);
  }

  private terminated<Result>(index: number, rule: Rule<Result>): Result {
    const result = this.SUBRULE(rule);
    this.expect(index, T.Semicolon);
    return result;
  }
}
