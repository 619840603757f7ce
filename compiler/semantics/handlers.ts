import type { ErrorCode } from '../diagnostic-codes';
import {
  type Event,
  type Expression,
  type Handler,
  isOptional,
  type Statement,
  type Variable,
} from '../ir/program';
import { BOOL, EVENT, ID, INFO, NODE, sameType } from '../ir/types';
import { LIMITS } from '../limits';
import { type Span, textOf } from '../source';
import type * as Ast from '../syntax/ast';
import { type Context, named } from './context';
import { constant } from './expressions';
import { withoutExits } from './inlining';
import { resigning, writtenParameters } from './repairs';
import type { Parameter, Symbol } from './scope';
import { describeParameters, matches } from './signatures';
import { BodyChecker } from './statements';
import { checkVariables } from './type-expressions';

const STANDARD_PARAMETERS: Parameter[] = [
  { name: 'id', type: ID },
  { name: 'Var info', type: INFO },
  { name: 'src', type: NODE },
];

type CheckedHandler = Pick<
  Handler,
  'events' | 'isDefault' | 'sender' | 'payload' | 'locals' | 'body'
>;

/** What a handler shares with the inherited handlers that it calls, whose bodies become part of its own. */
interface Activation extends Omit<CheckedHandler, 'body'> {
  stateParameters: Variable[];
  inheritedCalls: number;
}

/** Checks and lowers handlers, in the paper's form or the short one. */
export class HandlerChecker {
  private resumePoints = 0;

  constructor(
    private readonly context: Context,
    private readonly protocol: Ast.Section,
  ) {}

  /** `outer` has the state's parameters in reach. */
  check(outer: Context, stateParameters: Variable[], node: Ast.Handler): CheckedHandler {
    const names = node.events.filter((name) => !this.isDefault(name));
    const events = names.flatMap((name) => this.resolveEvent(name, node) ?? []);
    const isDefault = names.length < node.events.length;
    const listed = checkVariables(outer, node.parameters).map((it): Variable => ({
      ...it,
      storage: 'local',
    }));
    if (listed.length > 0 && events.length === names.length)
      this.checkSignature(node, listed, events, isDefault);
    const sender = listed.at(2) ?? { name: 'src', type: NODE, storage: 'local', span: node.header };
    const payload = listed.length > 0 ? listed.slice(3) : sharedPayload(events, isDefault);
    const locals = [...stateParameters, ...(listed.length > 0 ? listed : [sender, ...payload])];
    const activation = {
      events,
      isDefault,
      sender,
      payload,
      locals,
      stateParameters,
      inheritedCalls: 0,
    };
    const body = this.bodyOf(outer, node, activation, events, listed);
    return { events, isDefault, sender, payload, locals, body };
  }

  /** `events` are those for which this body runs. */
  private bodyOf(
    outer: Context,
    node: Ast.Handler,
    activation: Activation,
    events: Event[],
    listed: Variable[],
  ): Statement[] {
    const { references } = outer.findings;
    const firstReference = references.length;
    const unlisted = outer.within(node.span);
    const hiding =
      listed.length > 0 ? [] : this.declareUnlisted(unlisted, node.span, activation, events);
    const context = unlisted.within(node.span);
    listed.forEach((parameter, at) => {
      const variable = [activation.sender, ...activation.payload][at - 2] ?? parameter;
      const name = { text: parameter.name, span: parameter.span ?? node.header };
      context.declare('value', name, { kind: 'variable', variable, isLocal: true, ...named(name) });
    });
    const checker = new BodyChecker(context, {
      kind: 'handler',
      nextResumePoint: () => this.resumePoints++,
      inherited: (call) => this.inherited(context, node, activation, events, call),
    });
    const body = checker.check(node.body);
    activation.locals.push(...checker.locals);
    for (const { span, symbol } of hiding.length > 0 ? references.slice(firstReference) : [])
      if (hiding.includes(symbol))
        context.error(
          span,
          'duplicate-name',
          `'${symbol.name}' names both the message's payload and something of the protocol's. Rename one, or list the handler's parameters.`,
        );
    return body;
  }

  /** Gives those of the payload's names that are already in use. */
  private declareUnlisted(
    context: Context,
    handler: Span,
    { sender, payload }: Activation,
    events: Event[],
  ): Symbol[] {
    const { scope } = context;
    const isTaken = (name: string): boolean =>
      context.knownAt(handler, 'value', name)?.declaration !== undefined;
    const symbols = payload.map((variable, at): Symbol => {
      const { name, span: declaration } = events.at(0)?.payload.at(at) ?? variable;
      return { kind: 'variable', variable, name, declaration };
    });
    const hiding = symbols.filter(({ name }) => isTaken(name));
    if (!isTaken('src')) scope.add('value', { kind: 'variable', name: 'src', variable: sender });
    for (const symbol of symbols) scope.add('value', symbol);
    return hiding;
  }

  /** Each event runs the handler that it would have run in the protocol that this one extends. */
  private inherited(
    context: Context,
    { inherits }: Ast.Handler,
    activation: Activation,
    events: Event[],
    span: Span,
  ): Statement[] {
    const refuse = (code: ErrorCode, message: string): Statement[] => (
      context.error(span, code, message),
      []
    );
    if (++activation.inheritedCalls > LIMITS.inheritedCallsInHandler)
      return refuse(
        'limit',
        `A handler may call inherited ones at most ${LIMITS.inheritedCallsInHandler} times.`,
      );
    const naming = (isWanted: (name: Ast.Name) => boolean): Ast.Handler | undefined =>
      inherits?.handlers.find((handler) => handler.events.some(isWanted));
    const fallback = naming((name) => this.isDefault(name));
    const eventsBy = new Map<Ast.Handler, Event[]>();
    for (const event of events) {
      const handler =
        naming(({ text }) => text === event.name) ?? (isOptional(event) ? undefined : fallback);
      if (handler === undefined)
        return refuse('misplaced', `This state inherits no handler for '${event.name}'.`);
      eventsBy.set(handler, [...(eventsBy.get(handler) ?? []), event]);
    }
    if (activation.isDefault) {
      if (fallback === undefined)
        return refuse('misplaced', "This state inherits no handler for 'DEFAULT'.");
      // It goes last, where it takes whatever the others do not.
      const taken = eventsBy.get(fallback) ?? [];
      eventsBy.delete(fallback);
      eventsBy.set(fallback, taken);
    }
    return [...eventsBy].reduceRight<Statement[]>((otherwise, [handler, taken], at) => {
      const then = this.inlined(handler, inherits?.parameters ?? [], activation, taken, span);
      return at === eventsBy.size - 1
        ? then
        : [{ kind: 'if', condition: isInHand(taken, span), then, otherwise, span }];
    }, []);
  }

  private inlined(
    node: Ast.Handler,
    stateGroups: Ast.VariableGroup[],
    activation: Activation,
    events: Event[],
    call: Span,
  ): Statement[] {
    const outer = this.context.within(node.span);
    stateGroups
      .flatMap(({ names }) => names)
      .forEach((name, at) => {
        const variable = activation.stateParameters.at(at);
        if (variable)
          outer.declare('value', name, {
            kind: 'variable',
            variable,
            isLocal: true,
            ...named(name),
          });
      });
    const listed = checkVariables(outer, node.parameters);
    const needed =
      listed.length > 0
        ? listed.slice(3)
        : sharedPayload(events, false).filter(({ name }) =>
            new RegExp(`\\b${name}\\b`).test(textOf(node.span)),
          );
    if (needed.length > activation.payload.length) {
      this.context.error(
        call,
        'signature-mismatch',
        `The inherited handler for '${events[0].name}' takes a payload that this one does not. Give '${events[0].name}' a handler of its own.`,
      );
      return [];
    }

    const body = this.bodyOf(outer, node, activation, events, listed);
    return withoutExits(body, activation.locals, call);
  }

  /** It is a keyword, and so ignores case, unless the protocol has a message of that spelling. */
  private isDefault({ text }: Ast.Name): boolean {
    return (
      text.toUpperCase() === 'DEFAULT' && this.context.scope.find('value', text)?.kind !== 'event'
    );
  }

  private resolveEvent(name: Ast.Name, { parameters }: Ast.Handler): Event | undefined {
    const symbol = this.context.resolve(
      'value',
      name,
      'message',
      (it) => it.kind === 'event',
      () => checkVariables(this.context.quietly(), parameters).slice(STANDARD_PARAMETERS.length),
    );
    if (symbol?.kind === 'event') return symbol.event;
    if (symbol !== undefined)
      this.context.error(name.span, 'type-mismatch', `'${name.text}' is not a message.`);
    return undefined;
  }

  /** A handler for several events may leave their payloads out, since these can differ. */
  private checkSignature(
    node: Ast.Handler,
    parameters: Variable[],
    events: Event[],
    isDefault: boolean,
  ): void {
    const ignoresPayload =
      (node.events.length > 1 || node.isRemainder) &&
      parameters.length <= STANDARD_PARAMETERS.length;
    const expectations = events.map(({ name, payload }) => ({
      name,
      payload: ignoresPayload ? [] : payload,
    }));
    if (isDefault) expectations.push({ name: 'DEFAULT', payload: [] });
    for (const { name, payload } of expectations) {
      const expected = [...STANDARD_PARAMETERS, ...payload];
      if (matches(parameters, expected)) continue;
      const span = node.events.find((it) => it.text === name)?.span ?? node.header;
      const written =
        node.events.length > 1 ? [] : writtenParameters(this.protocol, name, 'message');
      this.context.error(
        span,
        'signature-mismatch',
        `A handler for '${name}' takes (${describeParameters(expected)}).`,
        [resigning(node, written)],
      );
      return;
    }
  }
}

/** The leading values that all these events declare alike, as a handler's own variables. */
export function sharedPayload(events: readonly Event[], isDefault: boolean): Variable[] {
  const first = isDefault ? [] : (events.at(0)?.payload ?? []);
  const differsAt = first.findIndex(({ name, type }, at) =>
    events.some(
      ({ payload }) => payload.at(at)?.name !== name || !sameType(payload[at].type, type),
    ),
  );
  return first.slice(0, differsAt < 0 ? undefined : differsAt).map((variable) => ({ ...variable }));
}

function isInHand(events: readonly Event[], span: Span): Expression {
  const inHand: Expression = { kind: 'query', type: EVENT, query: 'MessageTag', args: [], span };
  return events
    .map(({ index }): Expression => ({
      kind: 'binary',
      type: BOOL,
      operator: '=',
      left: inHand,
      right: constant(EVENT, index),
      span,
    }))
    .reduce((left, right) => ({ kind: 'binary', type: BOOL, operator: 'Or', left, right, span }));
}
