import type { Action, Application, Machine, Workload } from '../../../library/workloads/teapot';
import type { Geometry } from '../../coherence/blocks';
import { Random } from '../../state/random';
import { Op } from '../workload';
import { Heap } from './arrays';
import { CodeProcessor } from './processor';

export interface Inputs extends Pick<Machine, 'form' | 'parameters'> {
  seed: number;
}

/** A workload, set up for one machine. */
export class Instance {
  readonly heap: Heap;
  readonly application: Application;

  constructor(workload: Workload, geometry: Geometry, { form, parameters, seed }: Inputs) {
    const heap = (this.heap = new Heap(geometry));
    this.application = workload({
      nodes: geometry.nodes,
      form,
      parameters,
      random() {
        const random = new Random(seed, 0);
        return () => random.fraction();
      },
      array: (name, length, options) => heap.allocate(name, length, options),
    });
    if (typeof this.application?.run !== 'function')
      throw new TypeError('A workload must return an object with a generator method, *run(cpu).');
  }

  /** The application's code, and then the loads of this node's part of the answer. */
  *program(cpu: CodeProcessor, answer: number[]): Action {
    const { application } = this;
    yield* application.run(cpu);
    if (cpu.isAbandoned) throw new TypeError('The last action needs yield* in front of it.');
    if (application.answer === undefined) return;
    yield* cpu.barrier();
    for (const index of application.answer.at(cpu.node))
      answer[index] = yield* cpu.load(application.answer, index);
  }
}

/** The answer of one processor with a plain memory, where no protocol can go wrong. Operations do nothing, and give 0. */
export function sequentialAnswer(
  workload: Workload,
  geometry: Geometry,
  inputs: Inputs,
  operations: readonly string[],
): number[] {
  const instance = new Instance(workload, { ...geometry, nodes: 1 }, { ...inputs, form: 'shared' });
  const { arrays } = instance.heap;
  const memory = new Int32Array(
    1 + Math.max(0, ...arrays.map((it) => it.addresses.at(-1) ?? 0)) / 4,
  );
  for (const array of arrays)
    array.addresses.forEach((address, index) => (memory[address / 4] = array.initialWord(index)));
  const cpu = new CodeProcessor(0, { nodes: 1, hasMessages: false, operations });
  const answer: number[] = [];
  for (const program = instance.program(cpu, answer); !program.next().done;) {
    const { low, value } = cpu.operands;
    if (cpu.op === Op.Write) memory[low / 4] = value;
    cpu.reply = cpu.op === Op.Read ? memory[low / 4] : 0;
  }
  return answer;
}
