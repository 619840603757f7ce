import { KeyedTable } from '../state/keyed-table';
import { NONE } from '../state/table';

export interface CosmosShape {
  depth: number;
  filter: number;
  perSender: boolean;
}

/** A message as Cosmos sees it: its sender and its type, in one number. */
export type Tuple = number;

export const NO_PREDICTION: Tuple = -1;
export const MAX_SENDERS = 2 ** 16;
export const MAX_TYPES = 2 ** 15;

export function tupleOf(sender: number, type: number): Tuple {
  return type * MAX_SENDERS + sender;
}

export function senderOf(tuple: Tuple): number {
  return tuple & (MAX_SENDERS - 1);
}

export function typeOf(tuple: Tuple): number {
  return tuple >> 16;
}

export interface RegisterView {
  history: Tuple[];
  table: { history: Tuple[]; prediction: Tuple; misses: number }[];
  next?: Tuple;
}

enum Register {
  Site,
  Sender,
  Filled,
  /** The tuples, oldest first. */
  History,
}

enum Pattern {
  Register,
  History,
  Prediction,
  Misses,
  Words,
}

/**
 * The two-level message predictor of Mukherjee's thesis, chapter 6, for a whole machine. A site is
 * one block at one cache or directory; sites share nothing.
 */
export class Cosmos {
  private readonly registers: KeyedTable;
  private readonly patterns = new KeyedTable(Pattern.Words);
  /** Numbers each distinct history, as a shorter history and one more tuple. */
  private readonly histories = new KeyedTable(2);

  constructor(private readonly shape: CosmosShape) {
    this.registers = new KeyedTable(Register.History + shape.depth);
  }

  get registerCount(): number {
    return this.registers.size;
  }

  get patternCount(): number {
    return this.patterns.size;
  }

  /** Learns from a message, and returns what had been predicted in its place. */
  observe(site: number, tuple: Tuple): Tuple {
    const { depth, perSender } = this.shape;
    // A register for one sender sees no other, so its tuples amount to types.
    const register = this.registers.obtain(site, perSender ? senderOf(tuple) : 0);
    const { words } = this.registers;
    const history = register + Register.History;
    if (words[register + Register.Filled] < depth) {
      words[history + words[register + Register.Filled]++] = tuple;
      return NO_PREDICTION;
    }
    let key = words[history];
    for (let at = 1; at < depth; at++) {
      key = this.histories.obtain(at === 1 ? ~key : key, words[history + at]);
      words[history + at - 1] = words[history + at];
    }
    words[history + depth - 1] = tuple;
    return this.learn(register, key, tuple);
  }

  /** Each register of a site, with its table. It searches every pattern, so it is for people. */
  inspect(site: number, senders: number): RegisterView[] {
    const { registers, patterns, shape } = this;
    const found = Array.from({ length: shape.perSender ? senders : 1 }, (_, sender) =>
      registers.find(site, sender),
    );
    return found
      .filter((it) => it !== NONE)
      .map((register) => {
        const start = register + Register.History;
        const history = [
          ...registers.words.subarray(start, start + registers.words[register + Register.Filled]),
        ];
        const table = [...patterns.all()]
          .filter((it) => patterns.words[it + Pattern.Register] === register)
          .map((it) => ({
            history: this.unfold(patterns.words[it + Pattern.History], shape.depth),
            prediction: patterns.words[it + Pattern.Prediction],
            misses: patterns.words[it + Pattern.Misses],
          }));
        return {
          history,
          table,
          next: table.find((it) => it.history.join() === history.join())?.prediction,
        };
      });
  }

  private unfold(key: number, depth: number): Tuple[] {
    if (depth === 1) return [key];
    const [shorter, last] = this.histories.words.subarray(key, key + 2);
    return [...this.unfold(depth === 2 ? ~shorter : shorter, depth - 1), last];
  }

  private learn(register: number, history: number, tuple: Tuple): Tuple {
    const { patterns } = this;
    const known = patterns.find(register, history);
    const pattern = known || patterns.insert(register, history);
    const { words } = patterns;
    const prediction = known === NONE ? NO_PREDICTION : words[pattern + Pattern.Prediction];
    if (
      known !== NONE &&
      prediction !== tuple &&
      words[pattern + Pattern.Misses] < this.shape.filter
    ) {
      words[pattern + Pattern.Misses]++;
    } else {
      words[pattern + Pattern.Prediction] = tuple;
      words[pattern + Pattern.Misses] = 0;
    }
    return prediction;
  }
}
