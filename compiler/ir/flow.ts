import { continuationFlow } from './continuations';
import type { ControllerKind } from './kinds';
import type { Effect, Handler, Program, Query, State, Statement, Variable } from './program';
import {
  blocksOf,
  expressionsHeldBy,
  expressionsIn,
  statementsIn,
  statementsReachedFrom,
} from './walk';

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

/** Each handler's first piece, and those after its `Suspend`s. */
export function piecesOf({ handlers, resumePoints }: Program): Map<Handler, Statement[][]> {
  const pieces = new Map(handlers.map((it) => [it, [it.body]]));
  for (const { handler, body } of resumePoints) pieces.get(handler)?.push(body);
  return pieces;
}

/** A handler's first piece, and whatever that may resume. */
export function piecesRunBy(program: Program, handler: Handler): Statement[][] {
  const pieces = new Set([handler.body]);

  for (const piece of pieces)
    for (const statement of statementsReachedFrom(piece))
      if (statement.kind === 'resume')
        for (const { body } of continuationFlow(program).pointsOf(statement.continuation))
          pieces.add(body);
  return [...pieces];
}

/** The states that a handler's step can end in, by way of whatever it resumes. Its own is left out unless it is set again. */
export function nextStates(program: Program, handler: Handler): State[] {
  const statements = piecesRunBy(program, handler).flatMap(statementsReachedFrom);
  return [
    ...new Set(
      statements.flatMap((it) => (it.kind === 'setState' || it.kind === 'suspend' ? it.state : [])),
    ),
  ];
}

/** Calls can fan out, so each routine is judged once. */
const staying = new WeakMap<readonly Statement[], boolean>();

/** Whether some way through a handler's body sets no state. A `Resume` counts as setting one. */
export function mayStay(body: readonly Statement[]): boolean {
  const stays = staying.get(body) ?? endsWithoutMoving(body).size > 0;
  staying.set(body, stays);
  return stays;
}

/** How a block can end before any state is set: by running off its end, or by a `Return` or an `Exit`. */
function endsWithoutMoving(block: readonly Statement[]): Set<'end' | 'return'> {
  const ends = new Set<'end' | 'return'>();
  for (const statement of block) {
    const { kind } = statement;
    if (kind === 'return') return ends.add('return');
    if (kind === 'setState' || kind === 'suspend' || kind === 'resume') return ends;
    if (kind === 'report' && statement.fatal) return ends;
    if (kind === 'call' && !mayStay(statement.routine.body)) return ends;
    const inner = blocksOf(statement).map(endsWithoutMoving);
    if (inner.some((it) => it.has('return'))) ends.add('return');
    if (kind === 'if' && !inner.some((it) => it.has('end'))) return ends;
  }
  return ends.add('end');
}

/** Where a kind's controllers start, for the blocks that they are home to and for the others. */
function initialStatesOf(program: Program, kind: ControllerKind): State[] {
  return [...new Set([kind.initial, ...(kind === program.home ? [program.initialHome] : [])])];
}

export function initialStates(program: Program): State[] {
  return program.kinds.flatMap((kind) => initialStatesOf(program, kind));
}

/** The states that a kind's controllers can come to. It never enters those of another kind. */
export function statesOf(
  program: Program,
  kind: ControllerKind,
  starts = initialStatesOf(program, kind),
): Set<State> {
  const states = new Set(starts);
  for (const { handlers } of states)
    for (const next of handlers.flatMap((handler) => nextStates(program, handler)))
      if ((next.owner ?? kind.name) === kind.name) states.add(next);
  return states;
}

/** The events that a handler names, `DEFAULT` included. */
export function eventNamesOf({ events, isDefault }: Handler): string[] {
  return [...events.map((it) => it.name), ...(isDefault ? ['DEFAULT'] : [])];
}

export interface Arrow {
  from: State;
  to: State;
  handlers: Handler[];
}

/** The state diagram: one arrow for each pair of states that some handler joins. */
export function arrowsOf(program: Program): Arrow[] {
  const arrows = new Map<string, Arrow>();
  for (const handler of program.handlers) {
    for (const to of nextStates(program, handler)) {
      const key = `${handler.state.index} ${to.index}`;
      if (!arrows.has(key)) arrows.set(key, { from: handler.state, to, handlers: [] });
      arrows.get(key)?.handlers.push(handler);
    }
  }
  return [...arrows.values()];
}

/** Whether any of the protocol's code uses a built-in. */
export function uses(program: Program, builtin: Effect | Query): boolean {
  const used = builtinsUsed.get(program) ?? builtinsIn(bodiesOf(program));
  builtinsUsed.set(program, used);
  return used.has(builtin);
}

/** Each part of a machine asks, and to find out takes a walk of the whole program. */
const builtinsUsed = new WeakMap<Program, Set<Effect | Query>>();

function builtinsIn(bodies: Statement[][]): Set<Effect | Query> {
  const used = new Set<Effect | Query>();
  for (const statements of bodies.map(statementsIn)) {
    for (const it of statements) if (it.kind === 'effect') used.add(it.effect);
    for (const it of expressionsHeldBy(statements)) if (it.kind === 'query') used.add(it.query);
  }
  return used;
}
