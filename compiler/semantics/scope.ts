import type { ControllerKind } from '../ir/kinds';
import type { Effect, Event, Query, Routine, State, Variable, VirtualNetwork } from '../ir/program';
import type { Type } from '../ir/types';
import type { Span } from '../source';

export interface Parameter {
  name: string;
  type: Type;
  storage?: Variable['storage'];
}

export type SpecialForm =
  | 'Send'
  | 'SendData'
  | 'SendBlock'
  | 'SendBulk'
  | 'SetTimer'
  | 'Forward'
  | 'Broadcast'
  | 'BroadcastRead'
  | 'BroadcastUpdate'
  | 'SetState'
  | 'Error'
  | 'Print'
  | 'Assert'
  | 'Lose'
  | 'Enqueue'
  | 'StallQueue'
  | 'Inherited'
  | 'All'
  | 'Msg_To_Str';

export type Builtin =
  | { form: 'query'; name: Query; parameters: Parameter[]; result: Type }
  | { form: 'effect'; name: Effect; parameters: Parameter[] }
  /** An interface's. It is called as a routine is. */
  | { form: 'intrinsic'; name: string; routine: Routine; parameters: Parameter[]; result?: Type }
  /** Its arguments follow rules of their own. */
  | { form: 'special'; name: SpecialForm };

type Meaning =
  | { kind: 'constant'; type: Type; value: number }
  | { kind: 'variable'; variable: Variable; readOnly?: string; isLocal?: boolean }
  | { kind: 'network'; network: VirtualNetwork }
  | { kind: 'controller'; controller: ControllerKind }
  | { kind: 'event'; event: Event }
  | { kind: 'protocol'; isInterface: boolean }
  | { kind: 'type'; type: Type }
  | { kind: 'state'; state: State }
  | { kind: 'routine'; routine: Routine; hasBody: boolean; isDevice?: boolean }
  | { kind: 'builtin'; builtin: Builtin };

/** A name and what it stands for. Built-ins have no `declaration`. */
export type Symbol = Meaning & {
  name: string;
  declaration?: Span;
  /** The first inherited declaration whose place this constant, routine or network takes. */
  overridden?: Span;
};

/** The syntax always tells which of these is meant, so one name may be in several. */
export type Namespace = 'value' | 'type' | 'state' | 'routine' | 'network' | 'device';

export class Scope {
  /** All are named from the start, so that every scope has one shape for the JIT. */
  private readonly symbols: Record<Namespace, Map<string, Symbol> | undefined> = {
    value: undefined,
    type: undefined,
    state: undefined,
    routine: undefined,
    network: undefined,
    device: undefined,
  };

  constructor(readonly parent?: Scope) {}

  own(namespace: Namespace, name: string): Symbol | undefined {
    return this.symbols[namespace]?.get(name);
  }

  find(namespace: Namespace, name: string): Symbol | undefined {
    return this.own(namespace, name) ?? this.parent?.find(namespace, name);
  }

  add(namespace: Namespace, symbol: Symbol): void {
    (this.symbols[namespace] ??= new Map()).set(symbol.name, symbol);
  }

  /** Everything in reach, innermost first. */
  visible(namespace: Namespace): Symbol[] {
    return [
      ...(this.symbols[namespace]?.values() ?? []),
      ...(this.parent?.visible(namespace) ?? []),
    ];
  }
}

/** For a variable that other files may name, such as a payload or a field. */
export function symbolOf(variable: Variable): Symbol {
  return { kind: 'variable', variable, name: variable.name, declaration: variable.span };
}

/** What a call of this name runs, unless it is one of a protocol's built-ins. */
export function routineOf(symbol: Symbol | undefined): Routine | undefined {
  if (symbol?.kind === 'routine') return symbol.routine;
  return symbol?.kind === 'builtin' && symbol.builtin.form === 'intrinsic'
    ? symbol.builtin.routine
    : undefined;
}
