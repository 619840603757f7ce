import type { Expression, Program, ResumePoint, Routine, Statement, Variable } from './program';
import { leafType } from './types';
import { callsIn, statementsIn, subexpressions } from './walk';

/** Something that can hold a continuation. A routine stands for its result. */
type Holder = Variable | Routine;

const analysed = new WeakMap<Program, ContinuationFlow>();

export function continuationFlow(program: Program): ContinuationFlow {
  const flow = analysed.get(program) ?? new ContinuationFlow(program);
  analysed.set(program, flow);
  return flow;
}

/** Which `Suspend`s each variable's continuations may come from. It ignores the order of statements. */
class ContinuationFlow {
  private readonly points = new Map<Holder, Set<ResumePoint>>();
  private readonly copies = new Map<Holder, Holder[]>();

  constructor(private readonly program: Program) {
    for (const { handlers, parameters } of program.states)
      handlers[0]?.stateParameters.forEach((it, at) => this.copy([parameters[at]], it));
    for (const { body } of [...program.handlers, ...program.resumePoints]) this.scan(body);
    for (const routine of program.routines) this.scan(routine.body, routine);
    const pending = [...this.points].flatMap(([holder, points]) =>
      Array.from(points, (point) => ({ holder, point })),
    );
    for (const { holder, point } of pending) {
      for (const next of this.copies.get(holder) ?? [])
        if (this.hold(next, point)) pending.push({ holder: next, point });
    }
  }

  /** Where a `Resume` of this may go on from. */
  pointsOf(continuation: Expression): ResumePoint[] {
    return [...new Set(holdersIn(continuation).flatMap((it) => [...(this.points.get(it) ?? [])]))];
  }

  private scan(body: Statement[], routine?: Routine): void {
    for (const statement of statementsIn(body)) {
      if (statement.kind === 'assign') this.assign(statement.target, holdersIn(statement.value));
      if (statement.kind === 'return' && statement.value && routine)
        this.copy(holdersIn(statement.value), routine);
      if (statement.kind !== 'suspend' && statement.kind !== 'setState') continue;
      const fresh = statement.kind === 'suspend' ? statement : undefined;
      if (fresh) this.hold(fresh.continuation, this.program.resumePoints[fresh.point]);
      statement.args.forEach((given, at) => {
        const parameter = statement.state.parameters[at];
        if (given.kind === 'variable' && given.variable === fresh?.continuation)
          this.hold(parameter, this.program.resumePoints[fresh.point]);
        else this.copy(holdersIn(given), parameter);
      });
    }
    for (const { routine: callee, args } of callsIn(body)) {
      args.forEach((given, at) => {
        const parameter = callee.parameters[at];
        this.copy(holdersIn(given), parameter);
        if (parameter.storage === 'reference') this.assign(given, [parameter]);
      });
    }
  }

  private assign(target: Expression, sources: Holder[]): void {
    for (const it of holdersIn(target)) this.copy(sources, it);
  }

  private copy(sources: Holder[], target: Holder): void {
    for (const it of sources)
      (this.copies.get(it) ?? this.copies.set(it, []).get(it))?.push(target);
  }

  /** Whether that is news. */
  private hold(holder: Holder, point: ResumePoint): boolean {
    const points = this.points.get(holder) ?? new Set();
    this.points.set(holder, points);
    return points.size < points.add(point).size;
  }
}

function holdersIn(expression: Expression): Holder[] {
  if (leafType(expression.type).kind !== 'cont') return [];
  const root = subexpressions(expression).find((it) => it.kind !== 'element');
  return root?.kind === 'variable' ? [root.variable] : root?.kind === 'call' ? [root.routine] : [];
}
