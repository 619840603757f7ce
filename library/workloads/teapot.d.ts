/** The types that a workload file uses. See docs/workloads.md. */

/** Something that takes simulated time. Write `yield*` before it. */
export type Action<Result = void> = Generator<void, Result, void>;

/** A workload file's default export. It is also called with one node, to compute the reference answer. */
export type Workload = (machine: Machine) => Application;

export interface Machine {
  readonly nodes: number;
  /** The scenario's `workload.form`. In the one-node reference run it is always `shared`. */
  readonly form: 'shared' | 'messages';
  /** The scenario's `workload.parameters`. */
  readonly parameters: Readonly<Record<string, number>>;
  /** Returns a generator of numbers from 0 up to 1. Each call starts the same stream, set by the scenario's `seed`. */
  random(): () => number;
  /** Makes an array of 32-bit words in the simulated memory. Results refer to the array by `name`. */
  array(name: string, length: number, options?: ArrayOptions): SharedArray;
}

export interface ArrayOptions {
  /** By default `int`. */
  type?: 'int' | 'float';
  /** The node whose memory holds an element. By default, each node has an equal, contiguous share. */
  home?(index: number): number;
  /** An element's value when the run starts. By default 0. */
  initial?(index: number): number;
  /** Starts every element's full/empty bit empty, as a J-structure needs. By default, the bits start full. */
  startsEmpty?: boolean;
}

export interface SharedArray {
  readonly name: string;
  readonly length: number;
  home(index: number): number;
  /** The indexes whose home is a node, in order. */
  at(node: number): readonly number[];
}

export interface Application {
  /** One processor's code. It must share no variable that it changes, and depend only on what it loads and receives. */
  run(cpu: Processor): Action;
  /** With a message unit, each user packet interrupts its node to run this, which must dispose of or receive it. */
  onMessage?(cpu: Processor): Action;
  /** At the end, each node loads its part of this array, which is compared with the one-node reference run's. */
  answer?: SharedArray;
  /** The relative error that an element of the answer may have. By default, none. */
  tolerance?: number;
}

export interface Processor {
  readonly node: number;
  /** A `dependent` load got its index from the previous load, so a windowed processor cannot overlap the two. */
  load(array: SharedArray, index: number, order?: 'dependent'): Action<number>;
  /** A windowed processor may reorder stores, but a `release` waits for every access before it. */
  store(array: SharedArray, index: number, value: number, order?: 'release'): Action;
  compute(cycles: number): Action;
  barrier(): Action;
  /** Locks are numbered from 0. */
  lock(lock: number): Action;
  unlock(lock: number): Action;
  /** Raises one of the protocol's operations on an element, and returns the protocol's answer. */
  operate(
    operation: string,
    array: SharedArray,
    index: number,
    ...values: number[]
  ): Action<number>;
  /** `send` and `receive` need `form: messages`. The words are integers. */
  send(to: number, words: readonly number[]): Action;
  receive(): Action<Message>;
  /** Asks for an element's block, and does not wait for it. */
  prefetch(array: SharedArray, index: number, intent?: 'read' | 'write'): Action;

  /** Waits until the element is full, and reads it: a J-structure's read, or an L-structure's peek. */
  peek(array: SharedArray, index: number): Action<number>;
  /** Waits and reads as `peek` does, but leaves the element empty: an L-structure's locking read. */
  take(array: SharedArray, index: number): Action<number>;
  /** Writes an empty element, and wakes all who wait for it. */
  fill(array: SharedArray, index: number, value: number): Action;
  /** Marks an element empty. */
  reset(array: SharedArray, index: number): Action;
  /** Runs one of the Sparcle processor's full/empty instructions, which never wait for the bit. */
  instruction(
    name: Instruction,
    array: SharedArray,
    index: number,
    value?: number,
  ): Action<Outcome>;
  /** A placeholder for the value that will fill an element. Placeholders are odd, so other values must be even. */
  future(array: SharedArray, index: number): number;
  /** Waits for the value that a placeholder stands for. An even number is returned as it is, at no cost. */
  touch(value: number): Action<number>;

  /** Each `sleep` waits for one `wake`, which may come first. */
  sleep(): Action;
  wake(node: number): Action;
  /** Enters or leaves the kernel, for the TLB and the message unit. */
  privileged(isPrivileged: boolean): Action;
  /** The node's message unit. Using it needs `form: messages`, and a machine with a `messageUnit`. */
  readonly unit: MessageUnit;
}

export type Instruction =
  | `ld${'n' | 'en' | 't' | 'et'}`
  | `st${'n' | 'fn' | 't' | 'ft'}`
  | `swap${'n' | 'en' | 't' | 'et'}`;

export interface Outcome {
  /** What a load or a swap read. */
  value: number;
  wasFull: boolean;
  /** Whether the instruction trapped, in which case it changed nothing. */
  trapped: boolean;
}

/** Alewife's network interface. Words have 32 bits and are numbered from 0 to 15; counts are of double words. */
export interface MessageUnit {
  /** The first word of a packet for a node. */
  header(node: number, fields?: Partial<Omit<Header, 'node'>>): number;
  address(array: SharedArray, index: number): number;
  /** Writes a word of the descriptor: the operands, header first, and then pairs of an address and a count. */
  describe(word: number, value: number): Action;
  /** With this and `descriptorLength` (in words), a handler can save a half-written descriptor that it interrupted. */
  described(word: number): Action<number>;
  descriptorLength(): Action<number>;
  launch(operands: number, total?: number): Action;
  poll(): Action<Header | undefined>;
  awaitPacket(): Action<Header>;
  /** Reads a word of what is left of the first packet. */
  peek(word: number): Action<number>;
  /** Discards `skip` double words, then stores `length` by DMA. `Infinity` means the rest. By default, discards all. */
  dispose(skip?: number, length?: number, address?: number): Action;
  /** Waits until both DMA engines are idle. */
  awaitDma(): Action;
  /** While messages are masked, a node must poll for them. */
  mask(isMasked: boolean): Action;
  /** Sends up to 8 words on Fugu's second network. Only the kernel may do so. */
  sendSecond(to: number, words: readonly number[]): Action;
  receiveSecond(): Action<Message>;
}

export interface Header {
  /** The receiver, in a packet that is being sent; the sender, in one that has come. */
  node: number;
  kind: 'user' | 'system' | 'protocol';
  /** From 0 to 63. */
  opcode: number;
  /** The sender's process, unless the kernel names another. */
  group: number;
}

export interface Message {
  from: number;
  words: readonly number[];
}
