import type { Diagnostic } from '../diagnostics';
import type { Routine, Statement } from '../ir/program';
import { endsStep, statementsIn } from '../ir/walk';
import type { Reference } from '../semantics/context';
import { warningAt } from './subject';

/** It reads the declarations and not the program, so that a file of modules is checked too. */
export function missingReturns(references: readonly Reference[]): Diagnostic[] {
  const declarations = references.filter(({ span, symbol }) => span === symbol.declaration);
  return declarations.flatMap(({ span, symbol }) => {
    if (symbol.kind !== 'routine' || !canRunOffItsEnd(symbol.routine)) return [];
    const message = `'${symbol.name}' can end without Return, and the run would then fail.`;
    return warningAt(span, 'missing-return', message);
  });
}

/** The checker ends such a function with an error of its own, which stands at the function's name. */
function canRunOffItsEnd({ body, span }: Routine): boolean {
  return body.at(-1)?.span === span && !body.slice(0, -1).some(neverGoesOn);
}

function neverGoesOn(statement: Statement): boolean {
  if (statement.kind === 'if')
    return statement.then.some(neverGoesOn) && statement.otherwise.some(neverGoesOn);
  if (statement.kind === 'while')
    return statement.condition.kind === 'constant' && statement.condition.value !== 0;
  if (statement.kind === 'call') return alwaysFails(statement.routine.body);
  return endsStep(statement);
}

/** As a procedure that only reports an error does. */
function alwaysFails(body: readonly Statement[]): boolean {
  const last = body.at(-1);
  const mayReturn = statementsIn(body).some((it) => it.kind === 'return');
  return last?.kind === 'report' && last.fatal && !mayReturn;
}
