import type {
  Expression,
  Handler,
  Program,
  ResumePoint,
  State,
  Statement,
  Variable,
} from './program';
import { expressionsIn, statementsIn, statementsReachedFrom } from './walk';

export function bodiesOf(program: Program): Statement[][] {
  return [...program.handlers, ...program.resumePoints, ...program.routines].map((it) => it.body);
}

/** The locals that one piece of a handler touches, or passes on to the next piece. */
export function localsOf(
  { resumePoints }: Program,
  handler: Handler,
  body: readonly Statement[],
): Variable[] {
  const touched = new Set([
    ...expressionsIn(body).flatMap((it) => (it.kind === 'variable' ? it.variable : [])),
    ...statementsIn(body).flatMap((it) => {
      if (it.kind === 'suspend') return [it.continuation, ...resumePoints[it.point].saved];
      return it.kind === 'drain' ? it.variable : [];
    }),
  ]);
  return handler.locals.filter((it) => touched.has(it));
}

/** Where a continuation that a handler holds can go on from. If that cannot be told, anywhere. */
export function resumePointsOf(
  program: Program,
  handler: Handler,
  continuation: Expression,
): ResumePoint[] {
  const isAssigned = (variable: Variable): boolean =>
    bodiesOf(program)
      .flatMap(statementsIn)
      .some(
        (it) =>
          it.kind === 'assign' && it.target.kind === 'variable' && it.target.variable === variable,
      );
  const index =
    continuation.kind === 'variable' ? handler.stateParameters.indexOf(continuation.variable) : -1;
  if (index < 0) return program.resumePoints;
  const points = new Set<ResumePoint>();
  for (const statement of bodiesOf(program).flatMap(statementsIn)) {
    if (
      (statement.kind !== 'suspend' && statement.kind !== 'setState') ||
      statement.state !== handler.state
    )
      continue;
    const given = statement.args[index];
    const variable = given.kind === 'variable' ? given.variable : undefined;
    if (statement.kind === 'suspend' && variable === statement.continuation)
      points.add(program.resumePoints[statement.point]);
    else if (variable !== handler.stateParameters[index] || isAssigned(variable))
      return program.resumePoints;
  }
  return [...points];
}

/** The states that a handler's step can end in, by way of whatever it resumes. Its own is left out unless it is set again. */
export function nextStates(program: Program, handler: Handler): State[] {
  const pieces = new Set<{ handler: Handler; body: Statement[] }>([
    { handler, body: handler.body },
  ]);
  const states = new Set<State>();
  for (const piece of pieces) {
    for (const it of statementsReachedFrom(piece.body)) {
      if (it.kind === 'setState' || it.kind === 'suspend') states.add(it.state);
      if (it.kind === 'resume')
        for (const point of resumePointsOf(program, piece.handler, it.continuation))
          pieces.add(point);
    }
  }
  return [...states];
}
