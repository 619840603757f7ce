import type { Action, Message, Processor, SharedArray } from '../../../library/workloads/teapot';
import { WORD_BYTES } from '../../coherence/addresses';
import { MAX_PAYLOAD_BYTES } from '../../scenario/messaging-schema';
import { Op, Operands } from '../workload';
import { PlacedArray, requireWhole } from './arrays';

const MAX_LOCKS = 2 ** 24;

export interface Surroundings {
  nodes: number;
  hasMessages: boolean;
  operations: readonly string[];
  /** Is told of each operation, while the code that asked for it is on the stack. */
  onRequest?: () => void;
}

/** The `cpu` of a workload's code. Each action fills in a request and yields, and then finds its reply. */
export class CodeProcessor implements Processor {
  op = Op.End;
  readonly operands = new Operands();
  reply: number | Message = 0;
  private array?: PlacedArray;
  private index = 0;
  private readonly held = new Set<number>();

  constructor(
    readonly node: number,
    private readonly surroundings: Surroundings,
  ) {}

  load(array: SharedArray, index: number): Action<number> {
    const placed = this.aim(array, index);
    return this.request(Op.Read, 0, () => placed.decode(Number(this.reply)));
  }

  store(array: SharedArray, index: number, value: number): Action {
    if (typeof value !== 'number')
      throw new TypeError(`Only a number can be stored in '${array.name}'. Is a yield* missing?`);
    return this.request(Op.Write, this.aim(array, index).encode(value), nothing);
  }

  compute(cycles: number): Action {
    requireWhole('The cycles', cycles, 2 ** 31);
    return this.request(Op.Compute, cycles, nothing);
  }

  barrier(): Action {
    return this.request(Op.Barrier, 0, nothing);
  }

  lock(lock: number): Action {
    requireWhole('A lock', lock, MAX_LOCKS);
    this.held.add(lock);
    return this.request(Op.Lock, lock, nothing);
  }

  unlock(lock: number): Action {
    if (!this.held.delete(lock))
      throw new RangeError(`Node ${this.node} does not hold the lock ${lock}.`);
    return this.request(Op.Unlock, lock, nothing);
  }

  operate(
    operation: string,
    array: SharedArray,
    index: number,
    ...values: number[]
  ): Action<number> {
    if (!this.surroundings.operations.includes(operation))
      throw new RangeError(`The protocol has no operation '${operation}'.`);
    this.aim(array, index);
    Object.assign(this.operands, { operation, arguments: Object.freeze(values) });
    return this.request(Op.Raise, 0, () => Number(this.reply));
  }

  send(to: number, words: readonly number[]): Action {
    this.requireMessages();
    requireWhole('The receiver', to, this.surroundings.nodes);
    requireWhole("A message's length", words.length, MAX_PAYLOAD_BYTES / WORD_BYTES + 1);
    if (to === this.node) throw new RangeError('A node cannot send to itself.');
    Object.assign(this.operands, { to, words: Object.freeze(words.map((it) => it | 0)) });
    return this.request(Op.Send, WORD_BYTES * words.length, nothing);
  }

  receive(): Action<Message> {
    this.requireMessages();
    return this.request(Op.Receive, 0, () => this.reply as Message);
  }

  /** Whether the last action was asked for, but not waited for. */
  get isAbandoned(): boolean {
    return this.op !== Op.End;
  }

  describe(): Record<string, string> {
    const { op, array, index, operands } = this;
    if (op === Op.Compute) return { cycles: String(operands.value) };
    if (op === Op.Lock || op === Op.Unlock) return { lock: String(operands.value) };
    if (op === Op.Send) return { words: `[${operands.words?.join(', ')}]` };
    if (array === undefined || ![Op.Read, Op.Write, Op.Raise].includes(op)) return {};
    return {
      element: `${array.name}[${index}]`,
      ...(op === Op.Write && { value: String(array.decode(operands.value)) }),
    };
  }

  private requireMessages(): void {
    if (!this.surroundings.hasMessages)
      throw new RangeError("To send or receive, the scenario's workload needs form: messages.");
  }

  private aim(array: SharedArray, index: number): PlacedArray {
    if (!(array instanceof PlacedArray))
      throw new TypeError('Expected an array from machine.array.');
    const address = array.addressOf(index);
    this.array = array;
    this.index = index;
    this.operands.high = Math.floor(address / 2 ** 32);
    this.operands.low = address | 0;
    return array;
  }

  private request<Result>(op: Op, value: number, result: () => Result): Action<Result> {
    if (this.isAbandoned)
      throw new TypeError('The action before this one needs yield* in front of it.');
    this.op = op;
    this.operands.value = value;
    this.operands.hasValue = op === Op.Write;
    this.surroundings.onRequest?.();
    return waitFor(this, result);
  }
}

function nothing(): void {}

function* waitFor<Result>(processor: CodeProcessor, result: () => Result): Action<Result> {
  yield;
  processor.op = Op.End;
  return result();
}
