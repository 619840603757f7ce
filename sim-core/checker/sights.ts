import { asks, statementsReachedFrom, subexpressionsOf } from '../../compiler/ir/walk';
import { keyOfLocal } from './keys';
import type { Shape } from './shape';
import { type Unit } from './unit';

/**
 * Gives what a protocol's invariants can see of a unit, apart from the tags that masks hold: all of a home, and of
 * any other controller the state and the variables that they read. States that look alike share a verdict.
 */
export function sightsFor(shape: Shape): (unit: Unit) => string {
  const { layout, program } = shape.executable;
  const statements = statementsReachedFrom(program.invariants.flatMap(({ body }) => body));
  const seesStates = statements.some((statement) => asks(statement, 'StateAt'));
  const seen = new Set(
    statements.flatMap(subexpressionsOf).flatMap((it) => (it.kind === 'remote' ? it.variable : [])),
  );
  const isSeen = program.variables.flatMap((variable) =>
    new Array<boolean>(layout.wordsOf(variable.type)).fill(seen.has(variable)),
  );
  return ({ block, locals }) => {
    const sights = locals.map((local) =>
      local.controller === shape.homeOf(block)
        ? keyOfLocal(local)
        : [
            shape.topology.isDriven(local.controller) ? 0 : local.tag,
            seesStates ? local.state : 0,
            ...local.variables.filter((_, at) => isSeen[at]),
          ].join(),
    );
    return `${block} ${sights.join(' ')}`;
  };
}
