import type { ErrorCode } from '../diagnostic-codes';
import { didYouMean, plural } from '../diagnostics';
import type { ControllerKind } from '../ir/kinds';
import { applyBinary, applyUnary } from '../ir/operators';
import type { Expression, Place, Variable } from '../ir/program';
import {
  ANY,
  BOOL,
  EVENT,
  INT,
  INVALID,
  isInteger,
  NODE,
  NODESET,
  sameType,
  standsForBlock,
  STATE,
  type Type,
  typeName,
} from '../ir/types';
import { type Span, textOf } from '../source';
import type * as Ast from '../syntax/ast';
import type { Context } from './context';
import { type Namespace, type Parameter, routineOf, type Symbol, symbolOf } from './scope';

const INVALID_VALUE: Expression = constant(INVALID, 0);

export function constant(type: Type, value: number): Expression {
  return { kind: 'constant', type, value };
}

export function placeOf(variable: Variable): Place {
  return { kind: 'variable', type: variable.type, variable };
}

/** Checks an expression and lowers it. What is wrong is reported and becomes `INVALID_VALUE`. */
export function checkExpression(context: Context, node: Ast.Expression): Expression {
  switch (node.kind) {
    case 'missing':
      return INVALID_VALUE;
    case 'boolean':
      return constant(BOOL, Number(node.value));
    case 'integer':
      if (node.value <= 0x7fffffff) return constant(INT, node.value);
      return wrong(
        context,
        node.span,
        'out-of-range',
        'This number does not fit in an INT, which has 32 bits.',
      );
    case 'string':
      return wrong(
        context,
        node.span,
        'type-mismatch',
        "A string can only be given to 'Error', 'Print' or 'Assert'.",
      );
    case 'name':
      return checkName(context, node.name);
    case 'application':
      return checkFunctionCall(context, node);
    case 'element':
      return checkElement(context, node, checkExpression(context, node.array));
    case 'field':
      return checkField(context, node);
    case 'unary': {
      const type = node.operator === 'Not' ? BOOL : INT;
      const operand = checkAs(context, node.operand, type);
      if (operand.kind === 'constant')
        return constant(type, applyUnary(node.operator, operand.value));
      return { kind: 'unary', type, operator: node.operator, operand };
    }
    case 'binary':
      return checkBinary(context, node);
  }
}

export function checkAs(context: Context, node: Ast.Expression, type: Type): Expression {
  // A message or a constant may have the same name as a state.
  const isState = type === STATE && node.kind === 'name' && !isStateKeyword(node.name);
  return isState
    ? stateNamed(context, node.name)
    : convert(context, checkExpression(context, node), type, node.span);
}

export function convert(context: Context, value: Expression, type: Type, span: Span): Expression {
  if (sameType(value.type, type) || (type === INT && isInteger(value.type))) return value;
  if (type.kind !== 'range' || !isInteger(value.type)) {
    return wrong(
      context,
      span,
      'type-mismatch',
      `Expected ${typeName(type)} but found ${typeName(value.type)}.`,
    );
  }
  if (value.kind !== 'constant') return { kind: 'narrow', type, value, span };
  if (type.low <= value.value && value.value <= type.high) return constant(type, value.value);
  return wrong(context, span, 'out-of-range', `${value.value} is outside ${typeName(type)}.`);
}

/** Checks something that is about to be changed. */
export function checkPlace(context: Context, node: Ast.Expression): Place | undefined {
  if (node.kind === 'element') {
    const element = checkElement(context, node, checkPlace(context, node.array) ?? INVALID_VALUE);
    return element.kind === 'element' ? element : undefined;
  }
  if (node.kind === 'field') {
    const field = checkField(context, node);
    if (field.kind === 'field') return checkPlace(context, node.owner) && field;
    if (field.type === INVALID) return undefined;
  }
  if (node.kind === 'missing') return undefined;
  let reason =
    node.kind === 'field'
      ? "a controller's variables can only be read from outside it"
      : 'it is not a variable';
  if (node.kind === 'name') {
    const symbol = context.resolve('value', node.name, 'variable', (it) => it.kind === 'variable');
    if (symbol === undefined) return undefined;
    if (symbol.kind === 'variable') {
      if (symbol.readOnly === undefined) return placeOf(symbol.variable);
      reason = symbol.readOnly;
    }
  }
  context.error(
    node.span,
    'not-assignable',
    `'${textOf(node.span)}' cannot be changed: ${reason}.`,
  );
  return undefined;
}

/** Whether an argument is the `id` or the `info`, by whatever name. */
export function isBlockArgument({ scope }: Context, node: Ast.Expression | undefined): boolean {
  const symbol = node?.kind === 'name' ? scope.find('value', node.name.text) : undefined;
  const type =
    symbol?.kind === 'variable' ? symbol.variable.type : symbol?.kind === 'constant' && symbol.type;
  return type !== false && standsForBlock(type);
}

/** `id` and `info` say nothing, so a call may have them or not, whether or not its callee declares them. */
export function checkArguments(
  context: Context,
  callee: Ast.Name,
  args: readonly Ast.Expression[],
  parameters: readonly Parameter[],
  noun = 'argument',
): Expression[] {
  const given = args.filter((arg) => !isBlockArgument(context, arg));
  const wanted = parameters.filter(({ type }) => !standsForBlock(type));
  if (given.length === wanted.length) {
    noteNames(
      context,
      args.filter((arg) => !given.includes(arg)),
    );
    const checked = checkInOrder(context, given, wanted);
    return parameters.map(
      (parameter) => checked[wanted.indexOf(parameter)] ?? constant(parameter.type, 0),
    );
  }
  if (args.length === parameters.length) return checkInOrder(context, args, parameters);
  const [expected, count] =
    given.length < args.length && wanted.length < parameters.length
      ? [parameters, args.length]
      : [wanted, given.length];
  const list = expected.map(({ name, type }) => `${name} : ${typeName(type)}`).join('; ');
  const takes = plural(expected.length, noun) + (list === '' ? '' : ` (${list})`);
  context.error(callee.span, 'argument-count', `'${callee.text}' takes ${takes}, not ${count}.`);
  noteNames(context, args);
  return parameters.map(() => INVALID_VALUE);
}

function checkInOrder(
  context: Context,
  args: readonly Ast.Expression[],
  parameters: readonly Parameter[],
): Expression[] {
  return parameters.map(({ type, storage }, at) => {
    if (storage !== 'reference') return checkAs(context, args[at], type);
    const place = checkPlace(context, args[at]) ?? INVALID_VALUE;
    if (sameType(place.type, type)) return place;
    return wrong(
      context,
      args[at].span,
      'type-mismatch',
      `Expected a variable of type ${typeName(type)} but found ${typeName(place.type)}.`,
    );
  });
}

/** The arguments of a call that is wrong as a whole can still be found and renamed. */
export function noteNames(context: Context, args: readonly Ast.Expression[]): void {
  const quiet = context.quietly();
  for (const it of args) {
    if (it.kind === 'application' && it.braces) {
      quiet.resolve('state', it.name, 'state');
      noteNames(quiet, it.args);
    } else checkExpression(quiet, it);
  }
}

/** A built-in's block is always the current one, so the IR does not mention it. */
export function withoutUnits(args: Expression[]): Expression[] {
  return args.filter((it) => it.type.kind !== 'unit');
}

export function resolveCallee(context: Context, name: Ast.Name): Symbol | undefined {
  // The paper's grammar has `print` as a keyword, and keywords ignore case.
  const isPrint = name.text.toLowerCase() === 'print' && !context.scope.find('routine', name.text);
  const symbol = context.resolve(
    'routine',
    isPrint ? { ...name, text: 'Print' } : name,
    'function or procedure',
  );
  if (symbol?.kind !== 'routine' || symbol.hasBody) return symbol;
  context.error(
    name.span,
    'missing-body',
    `'${name.text}' is declared without a body, so it cannot be called.`,
  );
  return undefined;
}

function wrong(context: Context, span: Span, code: ErrorCode, message: string): Expression {
  context.error(span, code, message);
  return INVALID_VALUE;
}

function checkName(context: Context, name: Ast.Name): Expression {
  const { scope } = context;
  if (isStateKeyword(name))
    return { kind: 'query', type: STATE, query: 'State', args: [], span: name.span };
  const isKnownAs = (namespace: Namespace): boolean =>
    context.knownAt(name.span, namespace, name.text) !== undefined;
  const isKind = scope.find('value', name.text)?.kind === 'controller';
  if (scope.find('routine', name.text) && !isKind && !isKnownAs('value') && !isKnownAs('state'))
    return checkFunctionCall(context, {
      kind: 'application',
      name,
      args: [],
      braces: false,
      span: name.span,
    });
  if (!scope.find('value', name.text) && scope.find('state', name.text))
    return stateNamed(context, name);
  const symbol = context.resolve('value', name, 'name');
  switch (symbol?.kind) {
    case 'constant':
      return constant(symbol.type, symbol.value);
    case 'event':
      return constant(EVENT, symbol.event.index);
    case 'controller':
      return serving(symbol.controller, [], name.span);
    case 'variable':
      return symbol.variable.type.kind === 'unit'
        ? constant(symbol.variable.type, 0)
        : placeOf(symbol.variable);
    default:
      return INVALID_VALUE;
  }
}

function serving({ index }: ControllerKind, node: Expression[], span: Span): Expression {
  return {
    kind: 'query',
    type: NODE,
    query: 'Serving',
    args: [constant(INT, index), ...node],
    span,
  };
}

function checkAll(context: Context, { name, args, span }: Ast.Application): Expression {
  const [kind] = args;
  const symbol =
    args.length === 1 && kind.kind === 'name'
      ? context.resolve('value', kind.name, 'kind of controller', (it) => it.kind === 'controller')
      : null;
  if (symbol === undefined) return INVALID_VALUE;
  if (symbol?.kind !== 'controller')
    return wrong(context, name.span, 'type-mismatch', "'All' takes the name of a Controller.");
  return {
    kind: 'query',
    type: NODESET,
    query: 'All',
    args: [constant(INT, symbol.controller.index)],
    span,
  };
}

function isStateKeyword({ text }: Ast.Name): boolean {
  return text.toLowerCase() === 'state';
}

function stateNamed(context: Context, name: Ast.Name): Expression {
  const symbol = context.resolve('state', name, 'state');
  return symbol?.kind === 'state' ? constant(STATE, symbol.state.index) : INVALID_VALUE;
}

/** A record's field; or a node's `State`, or one of its variables. */
function checkField(
  context: Context,
  { owner, name, span }: Extract<Ast.Expression, { kind: 'field' }>,
): Expression {
  const node = checkExpression(context, owner);
  const { type } = node;
  if (type.kind === 'record') {
    const field = type.fields.find((it) => it.name === name.text);
    if (field === undefined) {
      const guess = didYouMean(
        name.text,
        type.fields.map((it) => it.name),
      );
      return wrong(
        context,
        name.span,
        'unknown-name',
        `${type.name} has no field '${name.text}'.${guess}`,
      );
    }
    context.refer(name, symbolOf({ ...field, storage: 'local' }));
    return { kind: 'field', type: field.type, record: node, field };
  }
  if (type === INVALID) return INVALID_VALUE;
  if (type !== NODE)
    return wrong(
      context,
      owner.span,
      'type-mismatch',
      `Expected a record or a NODE but found ${typeName(type)}.`,
    );
  if (isStateKeyword(name))
    return { kind: 'query', type: STATE, query: 'StateAt', args: [node], span };
  const kept = context.scope
    .visible('value')
    .filter((symbol) => symbol.kind === 'variable')
    .filter(({ variable }) => variable.storage === 'protocol' || variable.storage === 'controller');
  const symbol = kept.find((it) => it.name === name.text);
  if (symbol === undefined) {
    const guess = didYouMean(name.text, ['State', ...kept.map((it) => it.name)]);
    return wrong(
      context,
      name.span,
      'unknown-name',
      `A controller has no variable '${name.text}'.${guess}`,
    );
  }
  context.refer(name, symbol);
  return { kind: 'remote', type: symbol.variable.type, node, variable: symbol.variable, span };
}

function checkFunctionCall(context: Context, node: Ast.Application): Expression {
  const { name, span } = node;
  if (node.braces)
    return wrong(
      context,
      name.span,
      'type-mismatch',
      "A state with braces can only be given to 'SetState' or 'Suspend'.",
    );
  const value = context.scope.find('value', name.text);
  if (value?.kind === 'controller') {
    context.refer(name, value);
    const served = checkArguments(context, name, node.args, [{ name: 'node', type: NODE }]);
    return serving(value.controller, served, span);
  }
  const symbol = resolveCallee(context, name);
  if (symbol === undefined) {
    noteNames(context, node.args);
    return INVALID_VALUE;
  }
  const routine = routineOf(symbol);
  if (routine?.result !== undefined) {
    const args = checkArguments(context, name, node.args, routine.parameters);
    return {
      kind: 'call',
      type: routine.result === ANY ? args[0].type : routine.result,
      routine,
      args,
      span,
    };
  }
  const builtin = symbol.kind === 'builtin' ? symbol.builtin : undefined;
  if (builtin?.form === 'query') {
    const args = withoutUnits(checkArguments(context, name, node.args, builtin.parameters));
    return { kind: 'query', type: builtin.result, query: builtin.name, args, span };
  }
  if (builtin?.name === 'All') return checkAll(context, node);
  // An event already prints as its name.
  if (builtin?.name === 'Msg_To_Str') {
    return checkArguments(context, name, node.args, [{ name: 'event', type: EVENT }])[0];
  }
  return wrong(
    context,
    name.span,
    'type-mismatch',
    `'${name.text}' is a procedure, and has no value.`,
  );
}

function checkElement(
  context: Context,
  node: Extract<Ast.Expression, { kind: 'element' }>,
  array: Expression,
): Expression {
  const { type } = array;
  if (type.kind === 'array') {
    const index = checkAs(context, node.index, type.index);
    return { kind: 'element', type: type.element, array, index, span: node.span };
  }
  checkExpression(context, node.index);
  if (type === INVALID) return INVALID_VALUE;
  return wrong(
    context,
    node.array.span,
    'type-mismatch',
    `Expected an array but found ${typeName(type)}.`,
  );
}

function checkBinary(
  context: Context,
  node: Extract<Ast.Expression, { kind: 'binary' }>,
): Expression {
  const { operator, span } = node;
  const isLogic = operator === 'And' || operator === 'Or';
  const isArithmetic = '+-*/%'.includes(operator);
  let left = checkExpression(context, node.left);
  const comparesAsItself =
    operator === '=' || operator === '!='
      ? !isInteger(left.type)
      : !isArithmetic && left.type.kind === 'enum';
  const operandType = isLogic ? BOOL : comparesAsItself ? left.type : INT;
  left = convert(context, left, operandType, node.left.span);
  const right = checkAs(context, node.right, left.type === INVALID ? INVALID : operandType);
  const type = isArithmetic ? INT : BOOL;
  if (left.type === INVALID || right.type === INVALID) return INVALID_VALUE;
  if (left.kind !== 'constant' || right.kind !== 'constant') {
    return { kind: 'binary', type, operator, left, right, span };
  }
  // A division by a constant zero may sit behind a test of that constant, so it fails only if run.
  if ((operator === '/' || operator === '%') && right.value === 0) {
    return { kind: 'binary', type, operator, left, right, span };
  }
  return constant(type, applyBinary(operator, left.value, right.value));
}
