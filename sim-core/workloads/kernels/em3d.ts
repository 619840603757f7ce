import type { Workload } from '../../../library/workloads/teapot';
import { Boundary, Mail, range, View } from './exchange';

/** Inputs, from Table 4.3 of the thesis. Remote edges reach up to `SPAN` sixteenths of the graph away. */
const DEGREE = 5;
const REMOTE_FRACTION = 0.1;
const SPAN = 2;
const PARTS = 16;
const CYCLES_PER_EDGE = 4;

/** Electric and magnetic values are recomputed from each other in turn. Only a value's home writes it. */
export const em3d: Workload = (machine) => {
  const { size, iterations, packed } = machine.parameters;
  const random = machine.random();
  const half = size >> 1;
  const pickNeighbour = (index: number): number => {
    const hops =
      random() < REMOTE_FRACTION
        ? (1 + Math.floor(random() * SPAN)) * (random() < 0.5 ? -1 : 1)
        : 0;
    const part = (Math.floor((index * PARTS) / half) + hops + PARTS) % PARTS;
    return Math.floor(((part + random()) * half) / PARTS);
  };
  const fields = ['e', 'h'].map((name) => {
    const start = range(half).map(() => Math.floor(random() * 2 ** 20));
    const edges = range(half).map((it) =>
      range(DEGREE).map(() => ({ from: pickNeighbour(it), weight: Math.floor(random() * 32) })),
    );
    return { edges, values: machine.array(name, half, { initial: (it) => start[it] }) };
  });
  const boundaries = fields.map(
    ({ edges, values }, at) =>
      new Boundary(machine, fields[1 - at].values, (node) =>
        values.at(node).flatMap((it) => edges[it].map(({ from }) => from)),
      ),
  );
  return {
    answer: fields[1].values,
    *run(cpu) {
      const mail = new Mail(cpu);
      const views = boundaries.map((it) => new View(it, mail, packed ? Infinity : 1));
      for (let phase = 0; phase < 2 * iterations; phase++) {
        const [{ edges, values }, other] = [fields[phase % 2], views[phase % 2]];
        yield* other.refresh();
        for (const index of values.at(cpu.node)) {
          let value = yield* cpu.load(values, index);
          for (const { from, weight } of edges[index])
            value -= Math.imul(weight, yield* other.load(from)) >> 8;
          yield* cpu.compute(DEGREE * CYCLES_PER_EDGE);
          yield* cpu.store(values, index, value);
        }
      }
    },
  };
};
