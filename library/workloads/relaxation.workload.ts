// Jacobi relaxation on a square grid, with a barrier after each step or with J-structures.
//
// After Kranz et al., "Low-Cost Support for Fine-Grain Synchronization in Multiprocessors", §5.
// A J-structure is an array whose readers wait until an element has been written.
// The barrier is a combining tree in shared memory, as Alewife's was.
import type { Action, Processor, Workload } from './teapot';

const BLOCK_WORDS = 4;

const relaxation: Workload = (machine) => {
  const { side = 32, steps = 8, jStructures = 0 } = machine.parameters;
  const { nodes } = machine;
  const across = 2 ** Math.floor(Math.log2(nodes) / 2);
  const down = Math.floor(nodes / across);
  const home = (index: number): number =>
    Math.floor((Math.floor(index / side) * down) / side) * across +
    Math.floor(((index % side) * across) / side);
  const neighbours = (index: number): number[] =>
    [
      index - side,
      index + side,
      index % side > 0 ? index - 1 : -1,
      (index + 1) % side > 0 ? index + 1 : -1,
    ].filter((it) => it >= 0 && it < side * side);
  const grids = [0, 1].map((turn) =>
    machine.array(`grid${turn}`, side * side, { home, initial: (index) => (index * 37) % 1000 }),
  );
  const edges = Array.from({ length: jStructures ? steps : 0 }, (_, step) =>
    machine.array(`edges${step}`, side * side, { home, startsEmpty: true }),
  );
  const [arrived, released] = ['arrived', 'released'].map((name) =>
    machine.array(name, nodes * BLOCK_WORDS),
  );

  function* treeBarrier(cpu: Processor, phase: number): Action {
    const children = [2 * cpu.node + 1, 2 * cpu.node + 2].filter((it) => it < nodes);
    for (const child of children) while ((yield* cpu.load(arrived, child * BLOCK_WORDS)) < phase);
    if (cpu.node > 0) {
      yield* cpu.store(arrived, cpu.node * BLOCK_WORDS, phase);
      while ((yield* cpu.load(released, cpu.node * BLOCK_WORDS)) < phase);
    }
    for (const child of children) yield* cpu.store(released, child * BLOCK_WORDS, phase);
  }

  return {
    answer: grids[steps % 2],
    *run(cpu) {
      const own = grids[0].at(cpu.node);
      const isEdge = (index: number): boolean =>
        neighbours(index).some((it) => home(it) !== cpu.node);
      for (let step = 0; step < steps; step++) {
        const [from, to] = [grids[step % 2], grids[1 - (step % 2)]];
        if (jStructures)
          for (const index of own.filter(isEdge))
            yield* cpu.fill(edges[step], index, yield* cpu.load(from, index));
        for (const index of own) {
          let sum = 0;
          for (const it of neighbours(index))
            sum += yield* jStructures && home(it) !== cpu.node
              ? cpu.peek(edges[step], it)
              : cpu.load(from, it);
          yield* cpu.compute(8);
          yield* cpu.store(to, index, sum >> 2);
        }
        if (!jStructures) yield* treeBarrier(cpu, step + 1);
      }
    },
  };
};

export default relaxation;
