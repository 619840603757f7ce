import { membersOf } from '../../compiler/backends/javascript/values';
import { applyBinary, applyUnary } from '../../compiler/ir/operators';
import type { Expression, Program, Variable } from '../../compiler/ir/program';
import { indexBounds, INT, isAggregate, NO_NODE, type Type } from '../../compiler/ir/types';
import { Entry } from '../coherence/entries';
import { Message } from '../coherence/messages';
import { NONE } from '../state/table';
import type { Binding, Frame } from './frames';
import type { Item } from './item';
import { protocolBindings } from './values';
import { valueItem } from './variables';

export class EvaluationError extends Error {}

const constant = (name: string, type: Type): Variable => ({ name, type, storage: 'local' });
const BLOCK = constant('Block', INT);
const CYCLE = constant('Cycle', INT);
const MY_NUMBER = constant('MyNode', INT);

interface Checked {
  expression: Expression;
  /** Stand-ins that make nodes and blocks plain numbers, each with the variable that it stands for. */
  numbers: Map<Variable, Variable>;
}

/** A Teapot expression from a watch, a condition or the console. It changes nothing. */
export class Watch {
  /** By what is in reach, which is the same for every frame of one handler or routine. */
  private readonly checked = new Map<Program, Map<Variable | undefined, Checked | string>>();

  constructor(private readonly text: string) {}

  isTrueIn(frame: Frame, cycle: number): boolean {
    const { type, words } = this.valueIn(frame, cycle);
    if (type.kind !== 'bool') throw new EvaluationError('A condition must be BOOL.');
    return words[0] === 1;
  }

  itemIn(frame: Frame, cycle: number): Item {
    const { type, words } = this.valueIn(frame, cycle);
    return valueItem(frame.memory, frame.entry, this.text, type, words, 0);
  }

  private valueIn(frame: Frame, cycle: number): { type: Type; words: Int32Array } {
    const { program } = frame.memory.entries.layout;
    const byScope = this.checked.get(program) ?? new Map<Variable | undefined, Checked | string>();
    // A suspended frame has only some of its handler's locals.
    const key = frame.locals.at(-1)?.variable;
    const checked =
      (frame.isSuspended ? undefined : byScope.get(key)) ?? this.check(program, frame);
    if (!frame.isSuspended) this.checked.set(program, byScope.set(key, checked));
    if (typeof checked === 'string') throw new EvaluationError(checked);
    return {
      type: checked.expression.type,
      words: new Evaluation(frame, cycle, checked.numbers).words(checked.expression),
    };
  }

  /** `src = 1` and `id = 0x40` are not well typed, but it is plain what they mean. */
  private check(program: Program, { locals }: Frame): Checked | string {
    const named = locals.map((it) => it.variable).filter((it) => it.span !== undefined);
    const strict = program.checkExpression(this.text, [BLOCK, CYCLE, ...named]);
    if (typeof strict !== 'string') return { expression: strict, numbers: new Map() };
    const numbered = [...program.variables, ...named].filter(
      ({ type }) => type.kind === 'node' || (type.kind === 'unit' && type.name === 'ID'),
    );
    const numbers = new Map(numbered.map((it) => [constant(it.name, INT), it]));
    const loose = program.checkExpression(this.text, [
      BLOCK,
      CYCLE,
      MY_NUMBER,
      ...named,
      ...numbers.keys(),
    ]);
    return typeof loose === 'string' ? strict : { expression: loose, numbers };
  }
}

class Evaluation {
  private readonly bindings: Binding[];

  constructor(
    private readonly frame: Frame,
    private readonly cycle: number,
    private readonly numbers: Map<Variable, Variable>,
  ) {
    this.bindings = [...frame.locals, ...protocolBindings(frame.memory, frame.entry)];
  }

  words(expression: Expression): Int32Array {
    const { layout } = this.frame.memory.entries;
    if (expression.kind === 'variable') return this.variable(expression.variable);
    if (expression.kind === 'element') {
      const { type } = expression.array;
      const { low, count } = indexBounds(type.kind === 'array' ? type.index : INT, layout.nodes);
      const index = this.scalar(expression.index) - low;
      if (index < 0 || index >= count) throw new EvaluationError('The index is out of range.');
      const size = layout.wordsOf(expression.type);
      return this.words(expression.array).subarray(index * size, (index + 1) * size);
    }
    if (expression.kind === 'query' && expression.query === 'AllNodes') {
      const set = new Int32Array(layout.wordsOf(expression.type));
      for (let node = 0; node < layout.nodes; node++) set[node >> 5] |= 1 << node;
      return set;
    }
    return Int32Array.of(this.scalar(expression));
  }

  private scalar(expression: Expression): number {
    switch (expression.kind) {
      case 'constant':
        return expression.value;
      case 'variable':
      case 'element':
        return this.words(expression)[0];
      case 'narrow':
        return this.scalar(expression.value);
      case 'unary':
        return applyUnary(expression.operator, this.scalar(expression.operand));
      case 'binary':
        return this.binary(expression);
      case 'query':
        return this.query(expression);
      case 'call':
        throw new EvaluationError(
          `'${expression.routine.name}' might change the machine, so it cannot be called from here.`,
        );
    }
  }

  private binary({ operator, left, right }: Extract<Expression, { kind: 'binary' }>): number {
    if (isAggregate(left.type))
      return Number((this.words(left).join() === this.words(right).join()) === (operator === '='));
    const first = this.scalar(left);
    if ((operator === 'And' && first === 0) || (operator === 'Or' && first === 1)) return first;
    const second = this.scalar(right);
    if ((operator === '/' || operator === '%') && second === 0)
      throw new EvaluationError('Division by zero.');
    return applyBinary(operator, first, second);
  }

  private query({ query, args }: Extract<Expression, { kind: 'query' }>): number {
    const { memory, entry, message, node } = this.frame;
    const { entries, messages } = memory;
    const members = (): number[] => membersOf(this.words(args[0]), 0, entries.layout.nodes);
    switch (query) {
      case 'MyNode':
        return entry === NONE ? node : entries.get(entry, Entry.Controller);
      case 'HomeNode':
        return entries.homeController(this.block());
      case 'AccessTag':
        return entries.tag(this.entry());
      case 'TagAt':
        return entries.tagAt(this.scalar(args[0]), this.block());
      case 'MessageTag':
        if (message === NONE) throw new EvaluationError('No message is in hand.');
        return messages.get(message, Message.Event);
      case 'NodeNumber':
        return this.nodeNumber(this.scalar(args[0]));
      case 'NodeAt':
        return this.scalar(args[0]);
      case 'Count':
        return members().length;
      case 'Contains':
        return Number(members().includes(this.scalar(args[1])));
      case 'SharedLine':
        return Number(memory.controllers.bus.sharedLine);
      case 'NodeCount':
        return entries.layout.nodes;
      default:
        throw new EvaluationError(`'${query}' cannot be asked from here.`);
    }
  }

  private variable(variable: Variable): Int32Array {
    const { memory, node } = this.frame;
    const original = this.numbers.get(variable);
    if (variable === CYCLE) return Int32Array.of(this.cycle);
    if (variable === MY_NUMBER) return Int32Array.of(node);
    if (variable === BLOCK || original?.type.kind === 'unit')
      return Int32Array.of(memory.blocks.low(this.block()));
    if (original !== undefined) return Int32Array.of(this.nodeNumber(this.variable(original)[0]));
    const binding = this.bindings.find((it) => it.variable === variable);
    if (binding === undefined)
      throw new EvaluationError(`'${variable.name}' belongs to a block, and none is in hand.`);
    return binding.words.subarray(
      binding.address,
      binding.address + memory.entries.layout.wordsOf(variable.type),
    );
  }

  private nodeNumber(node: number): number {
    return node === NO_NODE || this.frame.entry === NONE
      ? node
      : this.frame.memory.entries.nodeNumber(node, this.block());
  }

  private entry(): number {
    if (this.frame.entry === NONE) throw new EvaluationError('No block is in hand.');
    return this.frame.entry;
  }

  private block(): number {
    return this.frame.memory.entries.get(this.entry(), Entry.Block);
  }
}
