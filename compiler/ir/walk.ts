import type { Expression, Handler, Query, Routine, Statement } from './program';

export function operandsOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case 'constant':
    case 'variable':
      return [];
    case 'element':
      return [expression.array, expression.index];
    case 'field':
      return [expression.record];
    case 'remote':
      return [expression.node];
    case 'unary':
      return [expression.operand];
    case 'binary':
      return [expression.left, expression.right];
    case 'narrow':
      return [expression.value];
    case 'call':
    case 'query':
      return expression.args;
  }
}

/** The expressions that a statement itself holds, leaving out those of nested statements. */
export function expressionsOf(statement: Statement): Expression[] {
  switch (statement.kind) {
    case 'assign':
      return [statement.target, statement.value];
    case 'if':
    case 'while':
      return [statement.condition];
    case 'drain':
      return [{ kind: 'variable', type: statement.remaining.type, variable: statement.remaining }];
    case 'send':
      return [statement.to, statement.message, ...statement.payload];
    case 'broadcast':
      return [statement.message, ...statement.payload];
    case 'report':
      return statement.values;
    case 'resume':
      return [statement.continuation];
    case 'return':
      return statement.value === undefined ? [] : [statement.value];
    case 'call':
    case 'effect':
    case 'setState':
    case 'suspend':
      return statement.args;
  }
}

export function blocksOf(statement: Statement): Statement[][] {
  if (statement.kind === 'if') return [statement.then, statement.otherwise];
  return statement.kind === 'while' || statement.kind === 'drain' ? [statement.body] : [];
}

/** A copy of a statement, with each block inside it rewritten. */
export function withBlocks(
  statement: Statement,
  rewrite: (block: Statement[]) => Statement[],
): Statement {
  if (statement.kind === 'if')
    return { ...statement, then: rewrite(statement.then), otherwise: rewrite(statement.otherwise) };
  return 'body' in statement ? { ...statement, body: rewrite(statement.body) } : statement;
}

// These gather into one array: with flatMap they took a third of the time to diagnose an edit.

export function joined(bodies: readonly (readonly Statement[])[]): Statement[] {
  const all: Statement[] = [];
  for (const body of bodies) for (const statement of body) all.push(statement);
  return all;
}

/** Every statement of a body, nested ones included, in source order. */
export function statementsIn(body: readonly Statement[]): Statement[] {
  return gatherStatements(body, []);
}

function gatherStatements(block: readonly Statement[], all: Statement[]): Statement[] {
  for (const statement of block) {
    all.push(statement);
    if (statement.kind === 'if')
      gatherStatements(statement.otherwise, gatherStatements(statement.then, all));
    else if (statement.kind === 'while' || statement.kind === 'drain')
      gatherStatements(statement.body, all);
  }
  return all;
}

function gather(expression: Expression, all: Expression[]): Expression[] {
  all.push(expression);
  if (expression.kind === 'constant' || expression.kind === 'variable') return all;
  for (const operand of operandsOf(expression)) gather(operand, all);
  return all;
}

export function subexpressions(expression: Expression): Expression[] {
  return gather(expression, []);
}

export function expressionsIn(body: readonly Statement[]): Expression[] {
  return expressionsHeldBy(statementsIn(body));
}

/** Those that these statements themselves hold, at any depth. */
export function expressionsHeldBy(statements: readonly Statement[]): Expression[] {
  const all: Expression[] = [];
  for (const statement of statements) for (const it of expressionsOf(statement)) gather(it, all);
  return all;
}

/** Every expression that a statement itself holds, at any depth. */
export function subexpressionsOf(statement: Statement): Expression[] {
  return expressionsHeldBy([statement]);
}

/** Whether a statement's own expressions use one of these queries. */
export function asks(statement: Statement, ...queries: Query[]): boolean {
  return subexpressionsOf(statement).some(
    (it) => it.kind === 'query' && queries.includes(it.query),
  );
}

export type Call = Extract<Expression | Statement, { kind: 'call' }>;

export function callsIn(body: readonly Statement[]): Call[] {
  const statements = statementsIn(body);
  return callsAmong(statements, expressionsHeldBy(statements));
}

export function callsAmong(
  statements: readonly Statement[],
  expressions: readonly Expression[],
): Call[] {
  const calls: Call[] = [];
  for (const statement of statements) if (statement.kind === 'call') calls.push(statement);
  for (const expression of expressions) if (expression.kind === 'call') calls.push(expression);
  return calls;
}

/** Every routine that a body may call, directly or not. */
export function routinesReachedFrom(body: readonly Statement[]): Routine[] {
  const routines = new Set(callsIn(body).map((call) => call.routine));
  for (const caller of routines)
    for (const { routine } of callsIn(caller.body)) routines.add(routine);
  return [...routines];
}

/** A body's statements, and those of every routine that it may call. */
export function statementsReachedFrom(body: readonly Statement[]): Statement[] {
  const all = statementsIn(body);
  for (const routine of routinesReachedFrom(body)) gatherStatements(routine.body, all);
  return all;
}

/** Whether control can never reach the statement after this one in the same step. */
export function endsStep(statement: Statement): boolean {
  switch (statement.kind) {
    case 'suspend':
    case 'resume':
    case 'return':
      return true;
    case 'report':
      return statement.fatal;
    case 'if':
      return statement.then.some(endsStep) && statement.otherwise.some(endsStep);
    default:
      return false;
  }
}

export function isStall(statement: Statement): boolean {
  return statement.kind === 'effect' && statement.effect === 'StallQueue';
}

/** Whether it leaves the event in hand for later, by deferring it or by stalling. */
export function putsOff(statement: Statement): boolean {
  return isStall(statement) || (statement.kind === 'effect' && statement.effect === 'Enqueue');
}

/** A `DEFAULT` that defers or fails does not deal with a message. An empty one drops it on purpose. */
export function onlyPutsOff({ body }: Handler): boolean {
  return statementsReachedFrom(body).some(
    (it) => putsOff(it) || (it.kind === 'report' && it.fatal),
  );
}

/** Whether all that a block does, whichever way it goes, is to put the event off. */
export function alwaysPutsOff(block: readonly Statement[]): boolean {
  const first = block.at(0);
  if (first === undefined || isStall(first)) return first !== undefined;
  if (block.length > 1) return false;
  return first.kind === 'if' ? blocksOf(first).every(alwaysPutsOff) : putsOff(first);
}

/** Leaves out the branches that a constant condition rules out. */
export function withoutDeadBranches(body: readonly Statement[]): Statement[] {
  return body.flatMap((statement) => {
    const truth = statement.kind === 'if' ? truthOf(statement.condition) : undefined;
    return truth === undefined
      ? withBlocks(statement, withoutDeadBranches)
      : withoutDeadBranches(blocksOf(statement)[truth ? 0 : 1]);
  });
}

function truthOf(condition: Expression): boolean | undefined {
  if (condition.kind === 'constant') return condition.value !== 0;
  if (condition.kind !== 'binary' || !['And', 'Or'].includes(condition.operator)) return undefined;
  // A call may have effects, which the result of the whole would hide.
  if (subexpressions(condition).some(({ kind }) => kind === 'call')) return undefined;
  const decisive = condition.operator === 'Or';
  return operandsOf(condition).some((operand) => truthOf(operand) === decisive)
    ? decisive
    : undefined;
}
