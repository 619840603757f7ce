import { changesMachine, variablesChangedBy } from '../ir/changes';
import type { Expression, Routine, Statement } from '../ir/program';
import { statementsReachedFrom, subexpressionsOf } from '../ir/walk';
import { textOf } from '../source';
import type { Context } from './context';

/** An invariant sees every controller and changes nothing. A handler sees only its own controller. */
export function checkInvariants(
  context: Context,
  invariants: readonly Routine[],
  inHandlers: readonly Statement[],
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
    if (
      changesMachine(statement) ||
      variablesChangedBy(statement).some(({ storage }) => storage === 'ghost')
    )
      context.error(statement.span, 'misplaced', 'An invariant may look, but not change anything.');
  }
  for (const statement of inHandlers) {
    const peek = subexpressionsOf(statement).find(looksElsewhere);
    if (peek !== undefined)
      context.error(
        statement.span,
        'misplaced',
        `'${peek.kind === 'query' && peek.query === 'TagAt' ? 'TagAt' : textOf(peek.span)}' belongs in an invariant or in WarmHome: a handler cannot see other caches.`,
      );
  }
}

function looksElsewhere(
  expression: Expression,
): expression is Expression & { kind: 'remote' | 'query' } {
  return expression.kind === 'query'
    ? ['TagAt', 'StateAt'].includes(expression.query)
    : expression.kind === 'remote';
}
