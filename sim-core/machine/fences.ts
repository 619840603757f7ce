import { fenceOf, type FENCES } from '../../compiler/ir/program';
import { Entry } from '../coherence/entries';
import type { MemorySystem } from '../coherence/memory-system';
import type { Operands } from '../workloads/workload';

/** Raises `RELEASE` or `ACQUIRE` at each of a node's blocks whose state names it. */
export class Fences {
  constructor(private readonly memory: MemorySystem) {}

  /** Says whether there were any. Only the end of a barrier reaches the node's directory, and has marks. */
  raise(
    node: number,
    name: (typeof FENCES)[number],
    endsBarrier: boolean,
    written: Operands['written'],
  ): boolean {
    const { entries, controllers, blocks } = this.memory;
    const event = fenceOf(entries.layout.program, name)?.index;
    if (event === undefined) return false;
    const concerned = entries
      .ofNode(node)
      .filter(
        (it) =>
          controllers.handles(it, event) &&
          (endsBarrier || entries.get(it, Entry.Controller) === node),
      );
    const mayBeWritten = (entry: number): boolean => {
      if (!endsBarrier || written === undefined) return true;
      const start = blocks.start(entries.get(entry, Entry.Block));
      const end = start + BigInt(4 * blocks.blockWords);
      return written.some(({ address, bytes }) => address < end && start < address + BigInt(bytes));
    };
    for (const it of concerned) this.memory.offer(it, event, [Number(mayBeWritten(it))]);
    return concerned.length > 0;
  }
}
