// A workload to start from: each node counts its own samples, and adds its counts to shared bins.
//
// A scenario runs it with `workload: { kind: code, file: histogram.workload.ts }`.
import type { Workload } from './teapot';

const histogram: Workload = (machine) => {
  const { samples: length = 4096, bins: binCount = 64, rounds = 10 } = machine.parameters;
  const random = machine.random();
  const values = Array.from({ length }, () => Math.floor(random() * binCount));
  const samples = machine.array('samples', length, { initial: (index) => values[index] });
  const bins = machine.array('bins', binCount);

  return {
    answer: bins,
    *run(cpu) {
      for (let round = 0; round < rounds; round++) {
        const counts = new Array<number>(binCount).fill(0);
        for (const index of samples.at(cpu.node)) {
          counts[yield* cpu.load(samples, index)]++;
          yield* cpu.compute(2);
        }
        yield* cpu.lock(0);
        for (const [bin, count] of counts.entries()) {
          const total = yield* cpu.load(bins, bin);
          yield* cpu.store(bins, bin, total + count);
        }
        yield* cpu.unlock(0);
        yield* cpu.barrier();
      }
    },
  };
};

export default histogram;
