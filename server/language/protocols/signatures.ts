/** How symbols are written and called, for hovers, completion and signature help. */
import { traitsOfKind } from '../../../compiler/ir/kinds';
import type { Variable } from '../../../compiler/ir/program';
import { TAG_CHANGE } from '../../../compiler/ir/tags';
import {
  BOOL,
  CONT,
  EVENT,
  INT,
  NODE,
  NODESET,
  standsForBlock,
  type Type,
  typeName,
} from '../../../compiler/ir/types';
import type { Parameter, Scope, SpecialForm, Symbol } from '../../../compiler/semantics/scope';
import { textOf } from '../../../compiler/source';
import type { OpenCall } from './surroundings';

export interface Argument {
  label: string;
  /** Absent where anything will do. */
  expects?: Type | 'state';
}

export interface Signature {
  name: string;
  args: Argument[];
  brackets: '()' | '{}';
  result?: Type;
  symbol?: Symbol;
}

function argumentOf({ name, type, storage }: Parameter): Argument {
  return {
    label: `${storage === 'reference' ? 'Var ' : ''}${name} : ${typeName(type)}`,
    expects: type,
  };
}

const typed = (name: string, type: Type): Argument => argumentOf({ name, type });
const STATE: Argument = { label: 'state{…}', expects: 'state' };
const MESSAGE = [typed('message', EVENT)];
const REPORT = [{ label: '"format"' }, { label: 'values…' }];

const SPECIAL_ARGUMENTS: Record<SpecialForm, Argument[]> = {
  Send: [typed('to', NODE), ...MESSAGE],
  SendData: [typed('to', NODE), ...MESSAGE],
  SendBulk: [typed('to', NODE), ...MESSAGE],
  SendBlock: [typed('to', NODE), ...MESSAGE, typed('change', TAG_CHANGE)],
  SetTimer: [typed('cycles', INT), ...MESSAGE],
  Forward: [typed('to', NODE), ...MESSAGE],
  Broadcast: MESSAGE,
  BroadcastRead: MESSAGE,
  BroadcastUpdate: MESSAGE,
  SetState: [STATE],
  Enqueue: [],
  StallQueue: [],
  Inherited: [],
  All: [{ label: 'controller' }],
  Error: REPORT,
  Lose: REPORT,
  Print: REPORT,
  Assert: [typed('condition', BOOL), ...REPORT],
  Msg_To_Str: [typed('event', EVENT)],
};

const STATEMENTS: Signature[] = [
  { name: 'Suspend', args: [typed('rest', CONT), STATE], brackets: '()' },
  { name: 'Resume', args: [typed('rest', CONT)], brackets: '()' },
];

export function signatureOf(symbol: Symbol): Signature | undefined {
  const call = { name: symbol.name, symbol, brackets: '()' } as const;
  if (symbol.kind === 'state')
    return { ...call, args: symbol.state.parameters.map(argumentOf), brackets: '{}' };
  if (symbol.kind === 'event') return { ...call, args: symbol.event.payload.map(argumentOf) };
  const callee =
    symbol.kind === 'routine'
      ? symbol.routine
      : symbol.kind === 'builtin'
        ? symbol.builtin
        : undefined;
  if (callee === undefined) return undefined;
  if (!('parameters' in callee))
    return {
      ...call,
      args: SPECIAL_ARGUMENTS[callee.name],
      result: callee.name === 'All' ? NODESET : undefined,
    };
  return {
    ...call,
    args: callee.parameters.filter(({ type }) => !standsForBlock(type)).map(argumentOf),
    result: 'result' in callee ? callee.result : undefined,
  };
}

/** A `Send` goes on to take the payload of the message that it has named. */
export function signatureOfCall(
  scope: Scope,
  { name, hasBraces, firstWords }: Pick<OpenCall, 'name' | 'hasBraces' | 'firstWords'>,
): Signature | undefined {
  const statement = STATEMENTS.find((it) => it.name.toLowerCase() === name.toLowerCase());
  const symbol = (hasBraces ? undefined : scope.find('routine', name)) ?? scope.find('state', name);
  const signature = statement ?? (symbol && signatureOf(symbol));
  const message = scope.find('value', firstWords[signature?.args.indexOf(MESSAGE[0]) ?? -1] ?? '');
  return signature && message?.kind === 'event'
    ? { ...signature, args: [...signature.args, ...message.event.payload.map(argumentOf)] }
    : signature;
}

export function spell({ name, args, brackets: [open, close], result }: Signature): string {
  const list = args.map((it) => it.label).join('; ');
  return `${name}${args.length === 0 ? '' : open + list + close}${result ? ` : ${typeName(result)}` : ''}`;
}

const DECLARERS: Partial<Record<Variable['storage'], string>> = {
  ghost: 'Ghost',
  controller: 'PerController',
  shared: 'Shared',
  register: 'Register',
  wire: 'Wire',
};

/** One line of Teapot that says what a symbol is. */
export function declarationOf(symbol: Symbol): string {
  const { name } = symbol;
  const signature = signatureOf(symbol);
  const spelt = signature ? spell(signature) : name;
  switch (symbol.kind) {
    case 'protocol':
      return `${symbol.isInterface ? 'Interface' : 'Protocol'} ${name}`;
    case 'controller':
      return `Controller ${name} : ${traitsOfKind(symbol.controller)}`;
    case 'network': {
      const { isOrdered, capacity } = symbol.network;
      return `Network ${name} ${isOrdered ? 'Ordered' : 'Unordered'}${capacity ? ` Capacity ${capacity}` : ''}`;
    }
    case 'variable':
      return `${DECLARERS[symbol.variable.storage] ?? 'Var'} ${name} : ${typeName(symbol.variable.type)}`;
    case 'constant': {
      const { type, value } = symbol;
      const shown =
        type.kind === 'bool'
          ? ['False', 'True'][value]
          : type.kind === 'enum'
            ? type.members[value]
            : String(value);
      return `Const ${name} : ${typeName(type)}${shown === name || type.kind === 'node' ? '' : ` := ${shown}`}`;
    }
    case 'type': {
      const { type } = symbol;
      if (type.kind === 'record')
        return `Type ${name} = Record ${type.fields.map((field) => `${field.name} : ${typeName(field.type)};`).join(' ')} End`;
      const definition = type.kind === 'enum' ? `(${type.members.join(', ')})` : typeName(type);
      return `Type ${name}${definition === name ? '' : ` = ${definition}`}`;
    }
    case 'state':
      return `State ${spelt}${symbol.state.transient ? ' Transient' : ''}`;
    case 'event':
      return `${symbol.event.isMessage || !symbol.declaration ? 'Message' : 'Operation'} ${spelt}${symbol.event.access ? ` ${textOf(symbol.event.access.span)}` : ''}`;
    case 'routine':
    case 'builtin':
      if (symbol.kind === 'routine' && symbol.isDevice) return `Device ${name}`;
      return `${signature?.result ? 'Function' : 'Procedure'} ${spelt}`;
  }
}
