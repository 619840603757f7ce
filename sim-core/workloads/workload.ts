import type { Span } from '../../compiler/source';
import type { Message } from '../../library/workloads/teapot';
import type { Address } from '../model/addresses';
import type { TraceInput } from './traces/input';
import type { LineReader } from './traces/lines';

export enum Op {
  Read,
  Write,
  Compute,
  Barrier,
  Lock,
  Unlock,
  /** `EVICT`, or one of the protocol's own operations. */
  Raise,
  Prefetch,
  /** An access by the protocol's device that `Operands.operation` names. */
  DeviceRead,
  DeviceWrite,
  /** An instruction or a routine that minds a word's full/empty bit. */
  Synchronise,
  Sleep,
  Wake,
  /** Enters or leaves the kernel. */
  Privilege,
  /** These two are steps of a lock or a barrier that is made of accesses. No workload asks for them. */
  Fence,
  Spin,
  Send,
  Receive,
  /** One of the messaging device's own operations, which `Operands.operation` names. */
  Device,
  /** Cache maintenance, of the block at an address or of the node's whole cache. */
  CopyBack,
  CopyBackAll,
  Invalidate,
  InvalidateAll,
  /** Nothing for this node yet. The workload will wake it. */
  Idle,
  End,
}

export function hasAddress(op: Op): boolean {
  return [
    Op.Read,
    Op.Write,
    Op.Raise,
    Op.Prefetch,
    Op.DeviceRead,
    Op.DeviceWrite,
    Op.Synchronise,
    Op.CopyBack,
    Op.Invalidate,
  ].includes(op);
}

export function isCacheMaintenance(op: Op): boolean {
  return op >= Op.CopyBack && op <= Op.InvalidateAll;
}

/** The details of an operation, filled in place so that a reference allocates nothing. */
export class Operands {
  high = 0;
  low = 0;
  /** Cycles to compute, a lock's number, bytes to send, or a value to write or to expect. */
  value = 0;
  /** Without one, a write stores a value that no other write has stored. */
  hasValue = false;
  operation = '';
  arguments: readonly number[] = Object.freeze([]);
  /** A compiler's marks: that a read's word has not changed, and what may have been written before a barrier. */
  isUnchanged = false;
  written: readonly { address: bigint; bytes: number }[] | undefined = undefined;
  /** A read whose address came from the read before it, or a write that waits for all before it. */
  isOrdered = false;
  /** For messages. */
  to = 0;
  process = 0;
  /** By default, a payload of `value` bytes is made up. */
  words: readonly number[] | undefined = undefined;
  /** What the last read or operation gave. */
  result = 0;
  /** What the last operation received, until the workload takes it. It is frozen, so that saving the state shares it. */
  message: Message | undefined = undefined;
}

export const NO_TURN = -1;

/** What the processors do. Its position is machine state. */
export interface Workload {
  /** Whether each node has a thread more, numbered after all the others, which handles its messages. */
  readonly hasHandlers?: boolean;
  /** Whether it is code, whose next operation can depend on what a load returns. */
  readonly usesValues?: boolean;
  /** Whether it may ask for copy-backs and invalidations. */
  readonly maintainsCaches?: boolean;
  /** Present if the references come from a trace. */
  readonly trace?: TraceInput;
  /** Present if every turn is the next record of one file. After it has read one, `next` gives that. */
  readonly orderedReader?: LineReader;
  /** The words whose full/empty bit starts empty. */
  emptyWords?(): Address[];
  next(node: number, operands: Operands): Op;
  /** For atomic timing: of the nodes that are `ready`, the one whose operation comes first. */
  turn(ready: (node: number) => boolean): number;
  /** Where the node's latest operation is written, if in the scenario. */
  origin?(node: number): Span | undefined;
  /** Every place that `origin` can give. */
  origins?(): Span[];
  /** More about the node's latest operation, for the debugger. */
  describe?(node: number): Record<string, string>;
  lockName?(lock: number): string;
  /** From 0 to 1. */
  progress(): number;
}

/** Where the processors get nothing to do, before the real workload has been opened. */
export const NO_WORKLOAD: Workload = { next: () => Op.End, turn: () => NO_TURN, progress: () => 0 };

/** The ready node that has got least far, and the lowest-numbered among equals. */
export function furthestBehind(positions: Float64Array, ready: (node: number) => boolean): number {
  let best = NO_TURN;
  for (let node = 0; node < positions.length; node++) {
    if ((best === NO_TURN || positions[node] < positions[best]) && ready(node)) best = node;
  }
  return best;
}
