import { didYouMean } from '../diagnostics';
import {
  BOOL,
  initialWord,
  INT,
  INVALID,
  isAggregate,
  isInteger,
  type Type,
  typeName,
} from '../ir/types';
import type * as Ast from '../syntax/ast';
import { type Context, named } from './context';
import { checkAs, checkExpression, convert } from './expressions';
import type { Symbol } from './scope';
import { checkType, constantValue } from './type-expressions';

/** A number, a truth value, or the name of an enumeration's member. */
export type ConstantValue = number | boolean | string;

export type Constant = Symbol & { kind: 'constant' };

export interface SettingError {
  name: string;
  message: string;
}

export interface Shrinking {
  type: Type;
  checked: number;
  usual: number;
}

/** The constants of a protocol, and the values that a scenario puts in place of theirs. */
export class Constants {
  readonly declared: Constant[] = [];
  /** The constants to which `Verify` has given another value than a run has. */
  readonly shrunk = new Map<string, Shrinking>();
  private readonly settings: Map<string, ConstantValue>;
  private readonly refused: SettingError[] = [];

  /** `isChecked` gives each constant the value that follows its `Verify`. */
  constructor(
    settings: Readonly<Record<string, ConstantValue>>,
    private readonly isChecked = false,
  ) {
    this.settings = new Map(Object.entries(settings));
  }

  declare(context: Context, node: Ast.ConstantDeclaration): void {
    let type = node.type && checkType(context, node.type);
    let value: number | undefined;
    if (node.value !== undefined) {
      const checked = checkExpression(context, node.value);
      type ??= checked.type;
      value = constantValue(context, node.value, convert(context, checked, type, node.value.span));
      if (value === undefined) type = INVALID;
    }
    type ??= INT;
    this.shrunk.delete(node.name.text);
    if (node.checkedValue !== undefined) {
      const small = constantValue(
        context,
        node.checkedValue,
        checkAs(context, node.checkedValue, type),
      );
      if (this.isChecked && small !== undefined) {
        if (value !== undefined && small !== value && !this.settings.has(node.name.text))
          this.shrunk.set(node.name.text, { type, checked: small, usual: value });
        value = small;
      }
    }
    if (isAggregate(type)) {
      context.error(
        node.name.span,
        'type-mismatch',
        'A constant cannot be a set, an array or a record.',
      );
      type = INVALID;
    }
    value = this.setting(node.name.text, type) ?? value;
    if (
      value === undefined &&
      type.kind !== 'unit' &&
      type !== INVALID &&
      !this.settings.has(node.name.text)
    ) {
      const message = `The protocol leaves '${node.name.text}' for the scenario to set, under 'constants'.`;
      this.refused.push({ name: node.name.text, message });
    }
    const constant: Constant = {
      kind: 'constant',
      type,
      // 1, so that the usual `0..N-1` is not empty while N is unknown.
      value: value ?? (type === INT ? 1 : initialWord(type)),
      overridden: node.overridden,
      ...named(node.name),
    };
    this.declared.push(constant);
    context.declare('value', node.name, constant);
  }

  errors(owner: string): SettingError[] {
    const unknown = [...this.settings.keys()].filter(
      (name) => !this.declared.some((constant) => constant.name === name),
    );
    return this.refused.concat(
      unknown.map((name) => ({ name, message: noSuchConstant(name, this.declared, owner) })),
    );
  }

  private setting(name: string, type: Type): number | undefined {
    const given = this.settings.get(name);
    if (given === undefined || type === INVALID) return undefined;
    const value = encode(given, type);
    if (value === undefined) this.refused.push({ name, message: misfit(name, type, given) });
    return value;
  }
}

/** Why a scenario could not give this value, if it could not. It saves compiling again for each value of a sweep. */
export function refusalOf(
  declared: readonly Constant[],
  name: string,
  given: ConstantValue,
  owner: string,
): { part: 'key' | 'value'; message: string } | undefined {
  const type = declared.findLast((constant) => constant.name === name)?.type;
  if (type === undefined) return { part: 'key', message: noSuchConstant(name, declared, owner) };
  const fits = type === INVALID || encode(given, type) !== undefined;
  return fits ? undefined : { part: 'value', message: misfit(name, type, given) };
}

function noSuchConstant(name: string, declared: readonly Constant[], owner: string): string {
  const names = declared.map((constant) => constant.name);
  return `The ${owner} has no constant '${name}'.${didYouMean(name, names)}`;
}

function misfit(name: string, type: Type, given: ConstantValue): string {
  const expected = type.kind === 'enum' ? `one of ${type.members.join(', ')}` : typeName(type);
  return `'${name}' must be ${expected}, not ${JSON.stringify(given)}.`;
}

function encode(value: ConstantValue, type: Type): number | undefined {
  if (typeof value === 'boolean') return type === BOOL ? Number(value) : undefined;
  if (typeof value === 'string') {
    return type.kind === 'enum' && type.members.includes(value)
      ? type.members.indexOf(value)
      : undefined;
  }
  const inRange = type.kind !== 'range' || (type.low <= value && value <= type.high);
  return isInteger(type) && value === (value | 0) && inRange ? value : undefined;
}
