import type { MachineState } from '../../engine/machine-state';
import { NONE, Table } from '../../engine/table';
import { NO_TURN, Op, type Operands, type Workload } from '../workload';
import type { TraceInput } from './input';
import type { LineReader } from './lines';

/** Atomic timing takes a trace's references in the order of the file. */
export class OrderedTrace implements Workload {
  readonly orderedReader: LineReader;

  constructor(readonly trace: TraceInput) {
    [this.orderedReader] = trace.readers;
  }

  turn(): number {
    return this.orderedReader.read() ? this.orderedReader.cursor.node : NO_TURN;
  }

  next(_node: number, operands: Operands): Op {
    const { cursor } = this.orderedReader;
    operands.high = cursor.high;
    operands.low = operands.value = cursor.low;
    return cursor.op;
  }

  progress(): number {
    return this.orderedReader.progress;
  }
}

/** A file for each node. Under atomic timing they take turns, a reference each. */
export class SplitTrace implements Workload {
  readonly maintainsCaches: boolean;
  private readonly readers: readonly LineReader[];
  private readonly data: { last: number };

  constructor(
    state: MachineState,
    readonly trace: TraceInput,
    private readonly isTimed: boolean,
  ) {
    this.readers = trace.readers;
    this.maintainsCaches = trace.readers.some((reader) => reader.maintainsCaches);
    this.data = state.keep({ last: trace.readers.length - 1 });
  }

  turn(): number {
    const { readers, data } = this;
    for (let tried = 0; tried < readers.length; tried++) {
      if (++data.last === readers.length) data.last = 0;
      if (readers[data.last].read()) return data.last;
    }
    return NO_TURN;
  }

  next(node: number, operands: Operands): Op {
    if (node >= this.readers.length || (this.isTimed && !this.readers[node].read())) return Op.End;
    const { cursor } = this.readers[node];
    operands.high = cursor.high;
    operands.low = operands.value = cursor.low;
    return cursor.op;
  }

  progress(): number {
    return this.readers.reduce((sum, it) => sum + it.progress, 0) / this.readers.length;
  }
}

enum Reference {
  Next,
  Op,
  High,
  Low,
  Words,
}

/**
 * Timed processors go at their own speeds, so references that have been read wait in a queue for
 * each node. When these hold `lookahead` references, a node with none idles until they drain.
 */
export class QueuedTrace implements Workload {
  private readonly reader: LineReader;
  private readonly data: {
    references: Table;
    first: Int32Array;
    last: Int32Array;
    idle: number;
    isIdle: Uint8Array;
    ended: boolean;
  };

  constructor(
    state: MachineState,
    readonly trace: TraceInput,
    nodes: number,
    private readonly lookahead: number,
    private readonly wake: (node: number) => void,
  ) {
    [this.reader] = trace.readers;
    this.data = state.keep({
      references: new Table(Reference.Words),
      first: new Int32Array(nodes),
      last: new Int32Array(nodes),
      idle: 0,
      isIdle: new Uint8Array(nodes),
      ended: false,
    });
  }

  next(node: number, operands: Operands): Op {
    const { data } = this;
    const { references, first } = data;
    while (
      (first[node] === NONE || data.idle > 0) &&
      references.size < this.lookahead &&
      !data.ended
    ) {
      this.readAhead();
    }
    const reference = first[node];
    if (reference === NONE) return data.ended ? Op.End : this.setIdle(node);
    const { words } = references;
    first[node] = words[reference + Reference.Next];
    operands.high = words[reference + Reference.High];
    operands.low = operands.value = words[reference + Reference.Low];
    references.free(reference);
    return words[reference + Reference.Op];
  }

  turn(): number {
    return NO_TURN;
  }

  progress(): number {
    return this.reader.progress;
  }

  private readAhead(): void {
    const { data, reader } = this;
    const { references, first, last } = data;
    if (!reader.read()) {
      data.ended = true;
      return data.isIdle.forEach((_, node) => this.endIdleness(node));
    }
    const { node, op, high, low } = reader.cursor;
    const reference = references.add();
    const { words } = references;
    words[reference + Reference.Next] = NONE;
    words[reference + Reference.Op] = op;
    words[reference + Reference.High] = high;
    words[reference + Reference.Low] = low;
    if (first[node] === NONE) first[node] = reference;
    else words[last[node] + Reference.Next] = reference;
    last[node] = reference;
    this.endIdleness(node);
  }

  private setIdle(node: number): Op {
    this.data.isIdle[node] = 1;
    this.data.idle++;
    return Op.Idle;
  }

  private endIdleness(node: number): void {
    if (this.data.isIdle[node] === 0) return;
    this.data.isIdle[node] = 0;
    this.data.idle--;
    this.wake(node);
  }
}
