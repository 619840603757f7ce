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
  /** For a J-structure. By default, every element's full/empty bit starts full. */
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
  /** One processor's code. It must keep what it changes to itself, and depend only on what it loads and receives. */
  run(cpu: Processor): Action;
  /** On a machine with a message unit, each user packet interrupts its node to run this. It must dispose of the packet, or receive it. */
  onMessage?(cpu: Processor): Action;
  /** When all have finished, each node loads its part of this, to be compared with the sequential run's. */
  answer?: SharedArray;
  /** The relative error that an element of the answer may have. By default, none. */
  tolerance?: number;
}

export interface Processor {
  readonly node: number;
  /** A `dependent` load got its index from the load before it, and a windowed processor cannot overlap them. */
  load(array: SharedArray, index: number, order?: 'dependent'): Action<number>;
  /** A windowed processor may reorder stores, but a `release` waits for every access before it. */
  store(array: SharedArray, index: number, value: number, order?: 'release'): Action;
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
  /** Asks for an element's block, and does not wait for it. */
  prefetch(array: SharedArray, index: number, intent?: 'read' | 'write'): Action;

  /** Waits until the element is full, and reads it: a J-structure's read, or an L-structure's peek. */
  peek(array: SharedArray, index: number): Action<number>;
  /** The same, and leaves it empty: an L-structure's locking read. */
  take(array: SharedArray, index: number): Action<number>;
  /** Writes an empty element, and wakes all who wait for it. */
  fill(array: SharedArray, index: number, value: number): Action;
  /** Empties it. */
  reset(array: SharedArray, index: number): Action;
  /** One of Sparcle's, which never waits for the bit. */
  instruction(
    name: Instruction,
    array: SharedArray,
    index: number,
    value?: number,
  ): Action<Outcome>;
  /** A placeholder for what an element will be filled with. It is an odd number, and so other values must be even. */
  future(array: SharedArray, index: number): number;
  /** What a placeholder stands for, once that is known. An even number comes back at no cost. */
  touch(value: number): Action<number>;

  /** Each `sleep` waits for one `wake`, which may come first. */
  sleep(): Action;
  wake(node: number): Action;
  /** Enters or leaves the kernel, for the TLB and the message unit. */
  privileged(isPrivileged: boolean): Action;
  /** It needs `form: messages`, and a machine that has one. */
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
  /** If so, nothing has changed. */
  trapped: boolean;
}

/** Alewife's interface. Words have 32 bits and are numbered from 0 to 15; counts are of double words. */
export interface MessageUnit {
  /** The first word of a packet for a node. */
  header(node: number, fields?: Partial<Omit<Header, 'node'>>): number;
  address(array: SharedArray, index: number): number;
  /** Writes a word of the descriptor: the operands, header first, and then pairs of an address and a count. */
  describe(word: number, value: number): Action;
  /** With these two, a handler can save a descriptor that it broke into. The length is in words. */
  described(word: number): Action<number>;
  descriptorLength(): Action<number>;
  launch(operands: number, total?: number): Action;
  poll(): Action<Header | undefined>;
  awaitPacket(): Action<Header>;
  /** Reads a word of what is left of the first packet. */
  peek(word: number): Action<number>;
  /** Discards some of it, and stores some by DMA. `Infinity` means to the end. By default, it discards all. */
  dispose(skip?: number, length?: number, address?: number): Action;
  /** Waits until both DMA engines are idle. */
  awaitDma(): Action;
  /** While messages are masked, a node must poll for them. */
  mask(isMasked: boolean): Action;
  /** Up to 8 words, on Fugu's second network, for the kernel only. */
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
