import type { Span } from '../source';
import { changesMachine, changesSet, variablesChangedBy } from './changes';
import { uses } from './flow';
import {
  Consistency,
  type Expression,
  type Program,
  type Statement,
  type Variable,
} from './program';
import {
  asks,
  callsIn,
  expressionsIn,
  routinesReachedFrom,
  statementsIn,
  statementsReachedFrom,
  subexpressionsOf,
  withBlocks,
  withoutDeadBranches,
} from './walk';

/** A place where a protocol may treat one cache differently from another. */
export interface Asymmetry {
  span: Span;
  reason: string;
}

/** Nothing, if it can be shown that renaming the caches only renames what the protocol does. */
export function findAsymmetry(program: Program): Asymmetry | undefined {
  const { handlers, resumePoints, invariants } = program;
  if (program.medium === 'grid')
    return { span: program.span, reason: 'each node of a grid has its own place' };

  if (program.consistency === Consistency.Phased)
    return { span: program.span, reason: "the rule for Phased reads keeps a writer's number" };
  const bodies = new Set([...handlers, ...resumePoints, ...invariants].map(({ body }) => body));
  for (const body of bodies) {
    const live = withoutDeadBranches(body);
    for (const { routine } of callsIn(live)) bodies.add(routine.body);
    for (const statement of statementsIn(live)) {
      const { span } = statement;
      if (!isOnlyReported(statement) && asks(statement, 'NodeNumber', 'NodeAt'))
        return { span, reason: "it works with a node's number" };
      if (statement.kind === 'drain' && !isOrderFree(statement, live))
        return { span, reason: 'what this loop does may depend on the order of its nodes' };
    }
  }
  return undefined;
}

/** Whether, on a bus, one snooper might see what an earlier one has done. Their order could then matter. */
export function snoopersMayConfer(program: Program): boolean {
  if (program.medium === 'network') return false;
  // A snoop may resume any handler, or let a deferred event in.
  const mayRunAnything = program.resumePoints.length > 0 || uses(program, 'Enqueue');
  const inSnoops = program.handlers.filter(
    ({ events, isDefault }) => mayRunAnything || isDefault || events.some((it) => it.isMessage),
  );
  const statements = statementsReachedFrom(inSnoops.flatMap(({ body }) => body));
  return (
    program.ghosts.length > 0 ||
    statements.some(
      (statement) =>
        asks(statement, 'SharedLine', 'TagAt', 'StateAt', 'Choose', 'Predicted') ||
        (statement.kind === 'effect' && statement.effect === 'CommitWord') ||
        subexpressionsOf(statement).some(({ kind }) => kind === 'remote'),
    )
  );
}

function isOnlyReported(statement: Statement): boolean {
  return (
    statement.kind === 'report' ||
    (statement.kind === 'effect' && ['Spend', 'Trap'].includes(statement.effect))
  );
}

type Loop = Statement & { kind: 'drain' };

/** Each turn may send to its own node, change its own node's part of a set or an array, count, or raise a flag. */
function isOrderFree(loop: Loop, body: readonly Statement[]): boolean {
  const inside = statementsIn(loop.body);
  const isOwnNode = (node: Expression): boolean =>
    node.kind === 'variable' && node.variable === loop.variable;
  /** The mentions of changed variables that do not let one turn see what another has done. */
  const harmless = new Set<Expression>();
  const constants = new Map<Variable | 'result', number>();
  const agrees = (holder: Variable | 'result', value: Expression | undefined): boolean => {
    const given = value === undefined ? 0 : value.kind === 'constant' ? value.value : NaN;
    if (!constants.has(holder)) constants.set(holder, given);
    return constants.get(holder) === given;
  };
  const counters = new Set<Variable>();

  const commutes = (statement: Statement): boolean => {
    if (changesSet(statement))
      return (
        statement.effect !== 'Clear' &&
        isOwnNode(statement.args[1]) &&
        Boolean(harmless.add(statement.args[0]))
      );
    if (statement.kind === 'send') return isOwnNode(statement.to);
    if (statement.kind === 'return')
      return (
        agrees('result', statement.value) &&
        !inside.some((other) => changesMachine(other) || changedBy(other).length > 0)
      );
    if (statement.kind !== 'assign') return isOnlyReported(statement) || !changesMachine(statement);
    const { target, value } = statement;
    if (target.kind !== 'variable' || target.variable.span === undefined) return true;
    harmless.add(target);
    if (!isCount(target.variable, value)) return agrees(target.variable, value);
    counters.add(target.variable);
    return Boolean(harmless.add(value.left));
  };
  if (!inside.every(commutes) || [...counters].some((counter) => constants.has(counter)))
    return false;

  const mentions = inside.flatMap(subexpressionsOf);
  for (const mention of mentions) {
    if (mention.kind === 'element' && isOwnNode(mention.index)) harmless.add(mention.array);
    if (mention.kind === 'query' && mention.query === 'Contains' && isOwnNode(mention.args[1]))
      harmless.add(mention.args[0]);
  }
  const called = routinesReachedFrom(loop.body).flatMap((routine) => statementsIn(routine.body));
  const changed = new Set([...inside, ...called].flatMap(changedBy));
  const seesChange = (mention: Expression): boolean =>
    mention.kind === 'variable' && changed.has(mention.variable) && !harmless.has(mention);
  return (
    !called.some(changesMachine) &&
    ![...inside, ...called].some((statement) =>
      asks(statement, 'Choose', 'Predicted', 'WasUsed'),
    ) &&
    !mentions.some(seesChange) &&
    !called
      .flatMap(subexpressionsOf)
      .some(
        (mention) =>
          seesChange(mention) &&
          mention.kind === 'variable' &&
          mention.variable.storage !== 'local',
      ) &&
    !isUsedAfter(loop, body)
  );
}

/** A loop's own variables are set afresh for each turn. */
function changedBy(statement: Statement): Variable[] {
  return statement.kind === 'drain'
    ? []
    : variablesChangedBy(statement).filter(({ span }) => span !== undefined);
}

function isCount(counter: Variable, value: Expression): value is Expression & { kind: 'binary' } {
  return (
    value.kind === 'binary' &&
    ['+', '-'].includes(value.operator) &&
    value.left.kind === 'variable' &&
    value.left.variable === counter
  );
}

/** After a loop, its variable holds the highest node. */
function isUsedAfter({ variable }: Loop, body: readonly Statement[]): boolean {
  const outsideLoops = (block: readonly Statement[]): Statement[] =>
    block.flatMap((statement) =>
      statement.kind === 'drain' && statement.variable === variable
        ? []
        : withBlocks(statement, outsideLoops),
    );
  return expressionsIn(outsideLoops(body)).some(
    (it) => it.kind === 'variable' && it.variable === variable,
  );
}
