import type { MachineState } from '../state/machine-state';

/** Barriers and locks that the machine provides, so that they work under any protocol. */
export class Synchronisation {
  /** Each lock's queue starts with its holder. */
  private readonly data: { atBarrier: number[]; locks: number[][] };

  constructor(
    state: MachineState,
    private readonly nodes: number,
  ) {
    this.data = state.keep({ atBarrier: [], locks: [] });
  }

  /** Returns the nodes that may go on: all of them, once the last has arrived. */
  arrive(node: number): number[] {
    const { atBarrier } = this.data;
    return atBarrier.push(node) === this.nodes ? atBarrier.splice(0).sort((a, b) => a - b) : [];
  }

  /** False if the node has to queue. */
  acquire(lock: number, node: number): boolean {
    return (this.data.locks[lock] ??= []).push(node) === 1;
  }

  /** Returns the next holder, if any. */
  release(lock: number): number | undefined {
    const queue = this.data.locks[lock];
    queue.shift();
    return queue[0];
  }

  holder(lock: number): number {
    return this.data.locks[lock][0];
  }
}
