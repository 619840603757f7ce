// A reader waits for a writer on one word, using the full/empty bit of Alewife's Sparcle processor.
//
// After Kranz et al., "Low-Cost Support for Fine-Grain Synchronization in Multiprocessors", §4.2.
// The word is one element of a J-structure. While the element is empty, it holds the waiting node's number.
import type { Action, Processor, Workload } from './teapot';

const NOBODY = -1;
const LOCKED = 0;

const waitQueue: Workload = (machine) => {
  const { locksQueue = 1, writerCycles = 60, enqueueCycles = 200 } = machine.parameters;
  const element = machine.array('element', 1, { startsEmpty: true, initial: () => NOBODY });
  const seen = machine.array('seen', 1);

  /** Locks the wait queue. Returns the waiting node or NOBODY, or undefined if the element is full. */
  function* lockQueue(cpu: Processor): Action<number | undefined> {
    for (;;) {
      const { value, trapped } = yield* cpu.instruction('swapt', element, 0, LOCKED);
      if (trapped) return undefined;
      if (value !== LOCKED) return value;
    }
  }

  function* read(cpu: Processor): Action<number> {
    for (;;) {
      const { value, trapped } = yield* cpu.instruction('ldt', element, 0);
      if (!trapped) return value;
      if (locksQueue && (yield* lockQueue(cpu)) === undefined) continue;
      yield* cpu.compute(enqueueCycles);
      yield* cpu.instruction('stn', element, 0, cpu.node);
      yield* cpu.sleep();
    }
  }

  function* write(cpu: Processor, value: number): Action {
    const waiter = (yield* lockQueue(cpu)) ?? NOBODY;
    if (waiter !== NOBODY) yield* cpu.wake(waiter);
    yield* cpu.instruction('stfn', element, 0, value);
  }

  return {
    answer: seen,
    *run(cpu) {
      if (cpu.node === 0) {
        yield* cpu.compute(writerCycles);
        yield* write(cpu, 42);
      }
      if (cpu.node === machine.nodes - 1) yield* cpu.store(seen, 0, yield* read(cpu));
    },
  };
};

export default waitQueue;
