import type { Span } from '../source';
import {
  Transfer,
  type Event,
  type Expression,
  type Program,
  type Routine,
  type Statement,
  type Variable,
} from './program';
import { callsAmong, expressionsHeldBy, expressionsOf, operandsOf, statementsIn } from './walk';

/** One way in which a message leaves. */
export interface Sending {
  event: Event;
  withData: boolean;
  /** The `Send`, or the call that names the message for a routine to send. */
  span: Span;
}

/** Who sends what. A message that is handed to a routine is followed to that routine's `Send`. */
export class Traffic {
  readonly sendings = new Map<Event, Sending[]>();
  /** Messages that are kept in a variable or a payload, from where anything may become of them. */
  readonly untraced = new Set<Event>();
  /** Whether some `SendData` sends a message that is chosen at run time, as forwarding does. */
  mayAddData = false;
  /** For a routine's parameter, whether each of the sends that it reaches has data. */
  private readonly sentParameters = new Map<Variable, Set<boolean>>();
  private readonly keptParameters = new Set<Variable>();

  constructor(private readonly program: Program) {
    // Callees come first, so what they do with their parameters is known at each call.
    for (const routine of program.routines) this.scan(routine.body, routine);
    for (const { body } of [...program.handlers, ...program.resumePoints]) this.scan(body);
  }

  of(event: Event): Sending[] {
    return this.sendings.get(event) ?? [];
  }

  private scan(body: Statement[], routine?: Routine): void {
    const followed = new Set<Expression>();
    const send = (message: Expression, withData: boolean, span: Span): void => {
      if (message.kind === 'constant') this.add(message, withData, span);
      else if (message.kind === 'variable' && routine?.parameters.includes(message.variable)) {
        const ways = this.sentParameters.get(message.variable) ?? new Set();
        this.sentParameters.set(message.variable, ways.add(withData));
      } else this.mayAddData ||= withData;
    };
    const statements = statementsIn(body);
    for (const it of statements) {
      if (it.kind !== 'send' && it.kind !== 'broadcast') continue;
      followed.add(it.message);
      send(it.message, it.kind === 'send' ? it.withData : it.transfer === Transfer.update, it.span);
    }
    const expressions = expressionsHeldBy(statements);
    for (const { routine: callee, args, span } of callsAmong(statements, expressions)) {
      callee.parameters.forEach((parameter, at) => {
        for (const withData of this.sentParameters.get(parameter) ?? [])
          send(args[at], withData, span);
        if (!this.keptParameters.has(parameter)) followed.add(args[at]);
      });
    }
    const lookAt = (operand: Expression): void => {
      if (operand.type.kind === 'event') followed.add(operand);
    };
    for (const it of expressions)
      if (it.kind === 'binary' || it.kind === 'query') operandsOf(it).forEach(lookAt);
    for (const it of statements)
      if (it.kind === 'report' || it.kind === 'effect') expressionsOf(it).forEach(lookAt);
    for (const it of expressions) {
      if (it.type.kind !== 'event' || followed.has(it)) continue;
      if (it.kind === 'constant') this.untraced.add(this.program.events[it.value]);
      if (it.kind === 'variable') this.keptParameters.add(it.variable);
    }
  }

  private add(
    { type, value }: Expression & { kind: 'constant' },
    withData: boolean,
    span: Span,
  ): void {
    if (type.kind !== 'event') return;
    const event = this.program.events[value];
    const known = this.of(event);
    // A statement after a `Suspend` in a loop belongs to several pieces of its handler.
    if (!known.some((it) => it.span === span && it.withData === withData))
      known.push({ event, withData, span });
    this.sendings.set(event, known);
  }
}
