/** What a workload file sees. See docs/workloads.md. */

/** Something that takes simulated time. Write `yield*` before it. */
export type Action<Result = void> = Generator<void, Result, void>;

/** A workload file's default export. It is also called for one node, as the sequential run. */
export type Workload = (machine: Machine) => Application;

export interface Machine {
  readonly nodes: number;
  /** The scenario's `workload.form`. The sequential run's is always `shared`. */
  readonly form: 'shared' | 'messages';
  /** The scenario's `workload.parameters`. */
  readonly parameters: Readonly<Record<string, number>>;
  /** Each call gives the same stream of numbers from 0 up to 1, which the scenario's `seed` decides. */
  random(): () => number;
  /** Makes an array of 32-bit words in the simulated memory. Results speak of it by this name. */
  array(name: string, length: number, options?: ArrayOptions): SharedArray;
}

export interface ArrayOptions {
  /** By default `int`. */
  type?: 'int' | 'float';
  /** The node whose memory holds an element. By default, each has an equal run of them. */
  home?(index: number): number;
  /** It is in the memory when the run starts. By default 0. */
  initial?(index: number): number;
}

export interface SharedArray {
  readonly name: string;
  readonly length: number;
  home(index: number): number;
  /** The indexes whose home is a node, in order. */
  at(node: number): readonly number[];
}

export interface Application {
  /** One processor's code. It must keep what it changes to itself, and depend only on what it loads and receives. */
  run(cpu: Processor): Action;
  /** When all have finished, each node loads its part of this, to be compared with the sequential run's. */
  answer?: SharedArray;
  /** The relative error that an element of the answer may have. By default, none. */
  tolerance?: number;
}

export interface Processor {
  readonly node: number;
  load(array: SharedArray, index: number): Action<number>;
  store(array: SharedArray, index: number, value: number): Action;
  compute(cycles: number): Action;
  barrier(): Action;
  /** Locks are numbered from 0. */
  lock(lock: number): Action;
  unlock(lock: number): Action;
  /** Raises one of the protocol's operations at an element, and gives its answer. */
  operate(
    operation: string,
    array: SharedArray,
    index: number,
    ...values: number[]
  ): Action<number>;
  /** These two need `form: messages`. The words are integers. */
  send(to: number, words: readonly number[]): Action;
  receive(): Action<Message>;
}

export interface Message {
  from: number;
  words: readonly number[];
}
