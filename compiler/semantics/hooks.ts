import { MEASURES, WARMERS, type Routine, type Statement } from '../ir/program';
import { isInteger } from '../ir/types';
import { statementsReachedFrom } from '../ir/walk';
import type { Context } from './context';

const LOCAL_EFFECTS = ['Add', 'Remove', 'Clear', 'AccessChange'];

/** The routines that the machine calls. They are known by their names and signatures. */
export function checkHooks(context: Context, routines: readonly Routine[]): Routine[] {
  const warmers = routines.filter(isWarmer);
  for (const statement of new Set(warmers.flatMap((it) => statementsReachedFrom(it.body)))) {
    if (reachesOut(statement))
      context.error(
        statement.span,
        'misplaced',
        'Warming may set the state, the variables and the tag, and do nothing else.',
      );
  }
  return [...routines.filter(isMeasure), ...warmers];
}

function isMeasure({ name, parameters, result }: Routine): boolean {
  const givesNumber = result !== undefined && isInteger(result);
  return MEASURES.some((it) => it === name) && parameters.length === 0 && givesNumber;
}

function isWarmer({ name, parameters }: Routine): boolean {
  return WARMERS.some((it) => it === name) && parameters.every((it) => it.type.kind === 'unit');
}

function reachesOut(statement: Statement): boolean {
  return statement.kind === 'effect'
    ? !LOCAL_EFFECTS.includes(statement.effect)
    : statement.kind === 'send' || statement.kind === 'broadcast';
}
