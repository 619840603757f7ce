import type { Span } from '../../compiler/source';
import { splitAddress, type Address } from '../coherence/addresses';
import type { NodeSelection, Step } from '../scenario/script-schema';
import type { MachineState } from '../state/machine-state';
import { furthestBehind, Op, type Operands, type Workload } from './workload';

/** Finds where a step is written, from its keys below the workload's. */
export type StepLocator = (path: (string | number)[]) => Span | undefined;

interface Action extends Address {
  kind: 'action';
  op: Op;
  nodes: Uint8Array;
  nodeStride: number;
  value?: number;
  path: (string | number)[];
}

type Instruction =
  Action | { kind: 'enter' } | { kind: 'again'; start: number; times: number; stride: number };

interface Cursor {
  next: number;
  latest: number;
  /** Passes completed by each open loop, and what their strides add to an address. */
  passes: number[];
  offset: number;
}

/** Every node walks the whole script, and does the steps that name it. */
export class ScriptWorkload implements Workload {
  private readonly code: Instruction[] = [];
  private readonly locks: string[] = [];
  private readonly length: number;
  /** A position counts the actions that a node has passed, its own or not. */
  private readonly data: { cursors: Cursor[]; positions: Float64Array };

  constructor(
    state: MachineState,
    steps: readonly Step[],
    private readonly nodes: number,
    private readonly locate?: StepLocator,
  ) {
    this.length = this.assemble(steps, this.select('all'), []);
    this.data = state.keep({
      cursors: Array.from({ length: nodes }, () => ({ next: 0, latest: 0, passes: [], offset: 0 })),
      positions: new Float64Array(nodes),
    });
    for (let node = 0; node < nodes; node++) this.seek(node);
  }

  next(node: number, operands: Operands): Op {
    const cursor = this.data.cursors[node];
    const action = this.code.at(cursor.next);
    if (action?.kind !== 'action') return Op.End;
    const low = (action.low >>> 0) + cursor.offset + node * action.nodeStride;
    operands.high = (action.high + Math.floor(low / 2 ** 32)) | 0;
    operands.low = low | 0;
    operands.value = action.value ?? 0;
    operands.hasValue = action.value !== undefined;
    cursor.latest = cursor.next++;
    this.data.positions[node]++;
    this.seek(node);
    return action.op;
  }

  turn(ready: (node: number) => boolean): number {
    return furthestBehind(this.data.positions, ready);
  }

  origin(node: number): Span | undefined {
    const action = this.code[this.data.cursors[node].latest];
    return action.kind === 'action' ? this.locate?.(action.path) : undefined;
  }

  lockName(lock: number): string {
    return this.locks[lock];
  }

  progress(): number {
    return Math.min(...this.data.positions) / Math.max(1, this.length);
  }

  /** Moves a node's cursor on to its next action, or to the end. */
  private seek(node: number): void {
    const cursor = this.data.cursors[node];
    for (; cursor.next < this.code.length; cursor.next++) {
      const instruction = this.code[cursor.next];
      if (instruction.kind === 'enter') {
        cursor.passes.push(0);
      } else if (instruction.kind === 'action') {
        if (instruction.nodes[node] === 1) return;
        this.data.positions[node]++;
      } else if (++cursor.passes[cursor.passes.length - 1] < instruction.times) {
        cursor.offset += instruction.stride;
        cursor.next = instruction.start;
      } else {
        cursor.offset -= instruction.stride * (instruction.times - 1);
        cursor.passes.pop();
      }
    }
  }

  /** Appends the steps' code, and returns how many actions they come to with loops unrolled. */
  private assemble(steps: readonly Step[], inherited: Uint8Array, parent: Action['path']): number {
    const lengths = steps.map((step, at) => {
      const nodes = step.node === undefined ? inherited : this.select(step.node);
      return this.assembleStep(step, nodes, [...parent, 'steps', at]);
    });
    return lengths.reduce((sum, it) => sum + it, 0);
  }

  private assembleStep(step: Step, nodes: Uint8Array, path: Action['path']): number {
    const body = (): number => this.assemble(step.steps ?? [], nodes, path);
    const act = (op: Op, value?: number, address = 0n, actors = nodes): number => {
      const nodeStride = step.nodeStrideBytes ?? 0;
      this.code.push({
        kind: 'action',
        op,
        nodes: actors,
        nodeStride,
        value,
        path,
        ...splitAddress(address),
      });
      return 1;
    };
    if (step.read !== undefined) return act(Op.Read, step.expect, step.read);
    if (step.write !== undefined) return act(Op.Write, step.value, step.write);
    if (step.computeCycles !== undefined) return act(Op.Compute, step.computeCycles);
    if (step.lock !== undefined) {
      if (!this.locks.includes(step.lock)) this.locks.push(step.lock);
      const lock = this.locks.indexOf(step.lock);
      return act(Op.Lock, lock) + body() + act(Op.Unlock, lock);
    }
    if (step.repeat === undefined) return act(Op.Barrier, 0, 0n, this.select('all'));
    if (step.repeat === 0) return 0;
    const start = this.code.push({ kind: 'enter' }) - 1;
    const length = body();
    this.code.push({ kind: 'again', start, times: step.repeat, stride: step.strideBytes ?? 0 });
    return step.repeat * length;
  }

  private select(selection: NodeSelection): Uint8Array {
    const chosen = new Uint8Array(this.nodes);
    if (selection === 'all') return chosen.fill(1);
    for (const node of selection) chosen[node] = 1;
    return chosen;
  }
}
