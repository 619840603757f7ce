/** The x86 instructions that a litmus test may use, in AT&T's syntax and in Intel's. */
import { locate, type Span } from '../../compiler/source';
import { InputError } from '../input-error';
import type { Instruction, Source } from './test';

const MAX_VALUE = 2 ** 30;

type Operand = { location: string } | { source: Source };

export function refuse(span: Span, cause: string): never {
  throw new InputError(cause, locate(span));
}

/** The name that all a register's widths share, or nothing if there is no such register. */
export function registerNamed(text: string): string | undefined {
  const [, classic, numbered] =
    /^%?(?:[re]([a-d]x|[sd]i|[sb]p)|(r(?:[89]|1[0-5]))d?)$/i.exec(text) ?? [];
  return (classic ?? numbered)?.toLowerCase();
}

export function valueIn(text: string, span: Span): number {
  const value = /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : NaN;
  if (!(value <= MAX_VALUE))
    refuse(span, `A value is a whole number from 0 to 2^30, which '${text}' is not.`);
  return value;
}

function operandIn(text: string, span: Span): Operand {
  const [, inRound, inSquare] = /^(?:\(\s*(\S+?)\s*\)|\[\s*(\S+?)\s*\])$/.exec(text) ?? [];
  const location = inRound ?? inSquare;
  if (location === undefined)
    return { source: registerNamed(text) ?? valueIn(text.replace(/^\$/, ''), span) };
  if (registerNamed(location) !== undefined || !/^[a-z_]\w*$/i.test(location))
    refuse(span, `'${text}' is not supported: name the location itself, as in (x) or [x].`);
  return { location };
}

export function parseInstruction(text: string, span: Span): Instruction {
  const [, mnemonic = '', rest = ''] = /^(?:lock\s+(?=xchg))?(\w+)\s*(.*)$/is.exec(text) ?? [];
  const operation = /^(mov|xchg)[lq]?$/i.exec(mnemonic)?.[1].toLowerCase();
  if (mnemonic.toLowerCase() === 'mfence' && rest === '') return { kind: 'fence', text, span };
  if (operation === undefined)
    refuse(span, `'${text}' is not supported. A test may use mov, xchg and mfence.`);

  const operands = rest.split(',').map((part) => operandIn(part.trim(), span));
  if (operands.length !== 2) refuse(span, `'${mnemonic}' takes two operands.`);
  // AT&T's syntax has the destination last.
  const [to, from] = /[%(]/.test(rest) ? operands.reverse() : operands;
  const [location] = operands.flatMap((it) => ('location' in it ? it.location : []));
  const [register] = operands.flatMap((it) =>
    'source' in it && typeof it.source === 'string' ? it.source : [],
  );
  const isToRegister = 'source' in to && typeof to.source === 'string';

  if (operation === 'xchg') {
    if (location && register) return { kind: 'exchange', location, register, text, span };
  } else if ('location' in from) {
    if (isToRegister) return { kind: 'load', location, register, text, span };
  } else if (location) return { kind: 'store', location, source: from.source, text, span };
  else if (isToRegister) return { kind: 'move', register, source: from.source, text, span };
  return refuse(span, `'${text}' is not supported: these operands do not go together.`);
}
