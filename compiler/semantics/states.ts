import type { Event, Handler, State, Variable } from '../ir/program';
import { ID, INFO, NODE, sameType, typeName } from '../ir/types';
import type { Span } from '../source';
import type * as Ast from '../syntax/ast';
import { where, type Context } from './context';
import { dropping, resigning, respelling, writtenParameters } from './repairs';
import type { Parameter } from './scope';
import { BodyChecker } from './statements';
import { checkVariables, declareVariables } from './type-expressions';

const STANDARD_PARAMETERS: Parameter[] = [
  { name: 'id', type: ID },
  { name: 'Var info', type: INFO },
  { name: 'src', type: NODE },
];

const STATE_PARAMETER = 'it is a parameter of the state. Pass a new value with SetState';

/** Checks the bodies of states against their declarations, and lowers their handlers. */
export class StateChecker {
  readonly handlers: Handler[] = [];
  private resumePoints = 0;
  private readonly checked = new Set<Span>();

  constructor(
    private readonly context: Context,
    private readonly protocol: Ast.Section,
  ) {}

  check(node: Ast.StateDefinition): void {
    const { context } = this;
    if (node.protocol !== undefined && node.protocol.text !== this.protocol.name.text) {
      context.error(
        node.protocol.span,
        'unknown-name',
        `The protocol is called '${this.protocol.name.text}', not '${node.protocol.text}'.`,
        [respelling(node.protocol, this.protocol.name.text)],
      );
    }
    const symbol = context.resolve('state', node.name, 'state', undefined, () =>
      checkVariables(context, node.parameters),
    );
    if (symbol?.kind !== 'state') return;
    const { state } = symbol;
    for (const name of node.others) context.refer(name, symbol);
    if (state.definition !== undefined) {
      context.error(
        node.name.span,
        'duplicate-name',
        `'${state.name}' is already defined ${where(state.definition, node.name.span)}.`,
      );
      return;
    }
    state.definition = node.name.span;
    const parameters = checkVariables(context, node.parameters);
    if (!matches(parameters, state.parameters)) {
      context.error(
        node.name.span,
        'signature-mismatch',
        `'${state.name}' is declared with the parameters {${describe(state.parameters)}}.`,
      );
    }
    this.checked.add(node.span);
    const stateContext = context.within(node.span);
    declareVariables(stateContext, parameters, STATE_PARAMETER);
    const handled = new Map<string, Span>();
    for (const handler of node.handlers) {
      this.checkEventsAreNew(handler, handled);
      this.checkHandler(stateContext, state, parameters, handler);
    }
  }

  /**
   * A handler goes unchecked if its body's head is wrong, or if every state that shares it has
   * its own instead. Its names must still be found, or renaming would miss them.
   */
  noteNamesLeftOut(node: Ast.StateDefinition): void {
    const leftOut = node.handlers.filter((handler) => !this.checked.has(handler.span));
    if (leftOut.length === 0 && this.checked.has(node.span)) return;
    const quiet = this.context.quietly();
    const checker = new StateChecker(quiet, this.protocol);
    const parameters = checkVariables(quiet, node.parameters);
    const stateContext = quiet.within(node.span);
    declareVariables(stateContext, parameters, STATE_PARAMETER);
    const { text: name, span: declaration } = node.name;
    const state = { index: 0, name, parameters, transient: false, handlers: [], declaration };
    for (const handler of leftOut) checker.checkHandler(stateContext, state, parameters, handler);
  }

  private checkEventsAreNew(node: Ast.Handler, handled: Map<string, Span>): void {
    for (const name of node.events) {
      const { text, span } = name;
      const earlier = handled.get(text);
      if (earlier === undefined) handled.set(text, span);
      else
        this.context.error(
          span,
          'duplicate-handler',
          `This state already handles '${text}', ${where(earlier, span)}.`,
          [dropping(node, name)],
        );
    }
  }

  private checkHandler(
    outer: Context,
    state: State,
    stateParameters: Variable[],
    node: Ast.Handler,
  ): void {
    this.checked.add(node.span);
    const context = outer.within(node.span);
    const names = node.events.filter((it) => !this.isDefault(it));
    const events = names.flatMap((it) => this.resolveEvent(it, node) ?? []);
    const isDefault = names.length < node.events.length;
    const parameters = checkVariables(context, node.parameters).map((it): Variable => ({
      ...it,
      storage: 'local',
    }));
    if (events.length === names.length) this.checkSignature(node, parameters, events, isDefault);
    declareVariables(context, parameters);

    const checker = new BodyChecker(context, {
      kind: 'handler',
      nextResumePoint: () => this.resumePoints++,
    });
    const body = checker.check(node.body);
    const handler: Handler = {
      index: this.handlers.length,
      name: `${state.name}.${node.events[0].text}`,
      state,
      events,
      isDefault,
      stateParameters,
      sender: parameters[2],
      payload: parameters.slice(3),
      locals: [...stateParameters, ...parameters, ...checker.locals],
      body,
      header: node.header,
      span: node.span,
    };
    state.handlers.push(handler);
    this.handlers.push(handler);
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
    const expectations = events.map((it) => ({
      name: it.name,
      payload: ignoresPayload ? [] : it.payload,
    }));
    if (isDefault) expectations.push({ name: 'DEFAULT', payload: [] });
    for (const { name, payload } of expectations) {
      const expected = [...STANDARD_PARAMETERS, ...payload];
      if (matches(parameters, expected)) continue;
      const span = node.events.find((it) => it.text === name)?.span ?? node.header;
      this.context.error(
        span,
        'signature-mismatch',
        `A handler for '${name}' takes (${describe(expected)}).`,
        [
          resigning(
            node,
            node.events.length > 1 ? [] : writtenParameters(this.protocol, name, 'message'),
          ),
        ],
      );
      return;
    }
  }
}

function matches(actual: readonly Parameter[], expected: readonly Parameter[]): boolean {
  return (
    actual.length === expected.length &&
    actual.every((it, at) => sameType(it.type, expected[at].type))
  );
}

function describe(parameters: readonly Parameter[]): string {
  return parameters.map((it) => `${it.name} : ${typeName(it.type)}`).join('; ');
}
