import type { Expression, Handler, Routine, Statement } from '../ir/program';
import { asks, expressionsOf, statementsReachedFrom, subexpressions } from '../ir/walk';
import type { Context } from './context';

/** An invariant sees every cache and changes nothing. A handler sees only its own controller. */
export function checkInvariants(
  context: Context,
  invariants: readonly Routine[],
  handlers: readonly Handler[],
): void {
  for (const { parameters, span } of invariants) {
    if (parameters.some((it) => it.type.kind !== 'unit'))
      context.error(
        span,
        'signature-mismatch',
        'An invariant takes no parameters, or just (id : ID).',
      );
  }
  for (const statement of new Set(invariants.flatMap((it) => statementsReachedFrom(it.body)))) {
    if (changesMachine(statement))
      context.error(statement.span, 'misplaced', 'An invariant may look, but not change anything.');
  }
  for (const statement of statementsReachedFrom(handlers.flatMap((it) => it.body))) {
    if (asks(statement, 'TagAt')) {
      context.error(
        statement.span,
        'misplaced',
        "'TagAt' belongs in an invariant or in WarmHome: a handler cannot see other caches.",
      );
    }
  }
}

function changesMachine(statement: Statement): boolean {
  const passed = [statement, ...expressionsOf(statement).flatMap(subexpressions)].flatMap((it) =>
    it.kind === 'call'
      ? it.args.filter((_, at) => it.routine.parameters[at].storage === 'reference')
      : [],
  );
  if (passed.some(isProtocolVariable)) return true;
  if (statement.kind === 'assign') return isProtocolVariable(statement.target);
  if (statement.kind === 'effect')
    return (
      !['Add', 'Remove', 'Clear'].includes(statement.effect) ||
      isProtocolVariable(statement.args[0])
    );
  return ['send', 'broadcast', 'setState'].includes(statement.kind);
}

function isProtocolVariable(place: Expression): boolean {
  return place.kind === 'element'
    ? isProtocolVariable(place.array)
    : place.kind === 'variable' && place.variable.storage === 'protocol';
}
