import type { Expression, Statement, Variable } from '../ir/program';
import {
  BOOL,
  CONT,
  INT,
  INVALID,
  NODE,
  NODESET,
  sameType,
  type Type,
  typeName,
} from '../ir/types';
import { joined } from '../ir/walk';
import type { Span } from '../source';
import type * as Ast from '../syntax/ast';
import { checkCall, checkTransition } from './calls';
import type { Context } from './context';
import { checkArguments, checkAs, checkPlace, constant, convert, placeOf } from './expressions';
import { checkVariables, declareVariables } from './type-expressions';

/** What a body belongs to, which decides the statements it may hold. */
export type Owner =
  | { kind: 'handler'; nextResumePoint: () => number; inherited: (call: Span) => Statement[] }
  | { kind: 'routine'; result?: Type };

/** Checks and lowers one handler's or routine's body, in a scope that holds its parameters. */
export class BodyChecker {
  readonly locals: Variable[] = [];
  /** Inside a `For`, this has a scope of its own for the loop's variable. */
  private context: Context;

  constructor(
    private readonly outermost: Context,
    private readonly owner: Owner,
  ) {
    this.context = outermost;
  }

  check(body: Ast.Body): Statement[] {
    this.locals.push(...checkVariables(this.context, body.locals));
    declareVariables(this.context, this.locals);
    return this.block(body.statements);
  }

  private block(statements: readonly Ast.Statement[]): Statement[] {
    return joined(statements.map((it) => this.statement(it)));
  }

  private statement(node: Ast.Statement): Statement[] {
    const { context } = this;
    const { span } = node;
    switch (node.kind) {
      case 'call':
        return this.call(node.call);
      case 'assign': {
        const target = checkPlace(context, node.target);
        const value = checkAs(context, node.value, target?.type ?? INVALID);
        return target ? [{ kind: 'assign', target, value, span }] : [];
      }
      case 'if': {
        const condition = checkAs(context, node.condition, BOOL);
        return [
          {
            kind: 'if',
            condition,
            then: this.block(node.then),
            otherwise: this.block(node.otherwise),
            span,
          },
        ];
      }
      case 'while': {
        const condition = checkAs(context, node.condition, BOOL);
        return [{ kind: 'while', condition, body: this.block(node.body), span }];
      }
      case 'for':
        return this.for(node);
      case 'setState': {
        const transition = checkTransition(context, node.state);
        return transition ? [{ kind: 'setState', ...transition, span }] : [];
      }
      case 'suspend': {
        if (this.owner.kind !== 'handler') return this.onlyInHandler('Suspend', span);
        const continuation = this.bind(node.continuation, CONT, this.outermost);
        const transition = checkTransition(context, node.state);
        if (transition === undefined) return [];
        return [
          {
            kind: 'suspend',
            continuation,
            ...transition,
            point: this.owner.nextResumePoint(),
            span,
          },
        ];
      }
      case 'resume':
        if (this.owner.kind !== 'handler') return this.onlyInHandler('Resume', span);
        return [{ kind: 'resume', continuation: checkAs(context, node.continuation, CONT), span }];
      case 'return':
        return this.return(node.value, span);
    }
  }

  private call(call: Ast.Application): Statement[] {
    const { context, owner } = this;
    const { name, args, span } = call;
    const symbol = context.scope.find('routine', name.text);
    if (
      owner.kind !== 'handler' ||
      symbol?.kind !== 'builtin' ||
      !['StallQueue', 'Inherited'].includes(name.text)
    )
      return checkCall(context, call);
    context.refer(name, symbol);
    checkArguments(context, name, args, []);
    return name.text === 'Inherited'
      ? owner.inherited(span)
      : [
          { kind: 'effect', effect: 'StallQueue', args: [], span },
          { kind: 'return', span },
        ];
  }

  private return(value: Ast.Expression | undefined, span: Span): Statement[] {
    const result = this.owner.kind === 'routine' ? this.owner.result : undefined;
    if (value !== undefined && result !== undefined) {
      return [{ kind: 'return', value: checkAs(this.context, value, result), span }];
    }
    if (result !== undefined) {
      this.context.error(
        span,
        'type-mismatch',
        `This function must return a value of type ${typeName(result)}.`,
      );
    } else if (value !== undefined) {
      this.context.error(value.span, 'type-mismatch', 'Only a function returns a value.');
    }
    return [{ kind: 'return', span }];
  }

  private for(node: Ast.For & Ast.Statement): Statement[] {
    const outer = this.context;
    this.context = outer.within(node.extent ?? node.span);
    const statements =
      node.to === undefined ? this.forEachNode(node) : this.forEachNumber(node, node.to);
    this.context = outer;
    return statements;
  }

  /** The loop works on a copy, so its body may change the set, or suspend. */
  private forEachNode(node: Ast.For): Statement[] {
    const { span } = node;
    if (node.from.kind === 'name' && this.context.scope.find('type', node.from.name.text))
      return this.forEachOfType(node);
    const value = checkAs(this.context, node.from, NODESET);
    const remaining = this.temporary('remaining', NODESET);
    const variable = this.bind(node.variable, NODE, this.context);
    return [
      assign(remaining, value, span),
      { kind: 'drain', variable, remaining, body: this.block(node.body), span },
    ];
  }

  private forEachOfType({ variable, from }: Ast.For): Statement[] {
    this.context.error(
      from.span,
      'type-mismatch',
      `'In' takes a set of nodes, and not a type. Write 'For ${variable.text} := first To last Do'.`,
    );
    return [];
  }

  private forEachNumber(node: Ast.For, to: Ast.Expression): Statement[] {
    const { span } = node;
    const next = this.temporary('next', INT);
    const last = this.temporary('last', INT);
    const more = this.temporary('more', BOOL);
    const apply = (type: Type, operator: Ast.BinaryOperator, right: Expression): Expression => ({
      kind: 'binary',
      type,
      operator,
      left: placeOf(next),
      right,
      span,
    });
    const start = [
      assign(next, checkAs(this.context, node.from, INT), span),
      assign(last, checkAs(this.context, to, INT), span),
      assign(more, apply(BOOL, '<=', placeOf(last)), span),
    ];
    const variable = this.bind(node.variable, INT, this.context);
    const body = [
      assign(variable, convert(this.context, placeOf(next), variable.type, span), span),
      // Decided before the step, which may wrap.
      assign(more, apply(BOOL, '<', placeOf(last)), span),
      assign(next, apply(INT, '+', constant(INT, 1)), span),
      ...this.block(node.body),
    ];
    return [...start, { kind: 'while', condition: placeOf(more), body, span }];
  }

  /** The local that `For` or `Suspend` names, declared here unless the body has it already. */
  private bind(name: Ast.Name, type: Type, declareIn: Context): Variable {
    const symbol = this.outermost.scope.own('value', name.text);
    if (symbol?.kind === 'variable' && symbol.variable.storage === 'local') {
      const { variable } = symbol;
      this.context.refer(name, symbol);
      if (sameType(variable.type, type) || (type === INT && variable.type.kind === 'range'))
        return variable;
      this.context.error(
        name.span,
        'type-mismatch',
        `'${name.text}' must be ${typeName(type)} here, but is ${typeName(variable.type)}.`,
      );
      return this.temporary(name.text, type);
    }
    const variable: Variable = { name: name.text, type, storage: 'local', span: name.span };
    declareVariables(declareIn, [variable]);
    this.locals.push(variable);
    return variable;
  }

  private temporary(name: string, type: Type): Variable {
    const variable: Variable = { name, type, storage: 'local' };
    this.locals.push(variable);
    return variable;
  }

  private onlyInHandler(keyword: string, span: Span): Statement[] {
    this.context.error(
      span,
      'misplaced',
      `'${keyword}' belongs in a handler, not in a function or procedure.`,
    );
    return [];
  }
}

function assign(variable: Variable, value: Expression, span: Span): Statement {
  return { kind: 'assign', target: placeOf(variable), value, span };
}
