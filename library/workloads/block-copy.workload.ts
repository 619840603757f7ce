// Copies a buffer from node 0 to the last node, through shared memory or by Alewife's DMA.
import type { Action, Processor, Workload } from './teapot';

const WORDS_AHEAD = 8;
const SAMPLE = 12;

const blockCopy: Workload = (machine) => {
  const { words = 64, prefetches = 0, looksEarly = 0 } = machine.parameters;
  const receiver = machine.nodes - 1;
  const source = machine.array('source', words, { home: () => 0, initial: (index) => index + 1 });
  const copy = machine.array('copy', words, { home: () => receiver });
  // Only one word of the copy is checked, because loading all of it would take longer than the copying.
  const sample = machine.array('sample', 1, { home: () => receiver });

  function* copyByLoads(cpu: Processor): Action {
    for (let index = 0; index < words; index++) {
      if (prefetches && index % 4 === 0 && index + WORDS_AHEAD < words) {
        yield* cpu.prefetch(source, index + WORDS_AHEAD);
        yield* cpu.prefetch(copy, index + WORDS_AHEAD, 'write');
      }
      yield* cpu.store(copy, index, yield* cpu.load(source, index));
    }
  }

  function* send({ unit }: Processor): Action {
    yield* unit.describe(0, unit.header(receiver));
    yield* unit.describe(2, unit.address(source, 0));
    yield* unit.describe(3, words / 2);
    yield* unit.launch(1, 2);
  }

  function* receive(cpu: Processor): Action {
    const { unit } = cpu;
    yield* unit.mask(true);
    yield* unit.awaitPacket();
    yield* unit.dispose(1, Infinity, unit.address(copy, 0));
    if (looksEarly) yield* cpu.load(copy, SAMPLE);
    yield* unit.awaitDma();
  }

  return {
    answer: sample,
    *run(cpu) {
      if (machine.form === 'messages' && cpu.node === 0) yield* send(cpu);
      if (cpu.node !== receiver) return;
      yield* machine.form === 'messages' ? receive(cpu) : copyByLoads(cpu);
      yield* cpu.store(sample, 0, yield* cpu.load(copy, SAMPLE));
    },
  };
};

export default blockCopy;
