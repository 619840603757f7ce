import {
  choice,
  constantsSchema,
  cycles,
  MAX_NODES,
  size,
  text,
  ways,
  whole,
} from '../schema/fields';
import { keySection } from '../schema/key-tree';
import { workloadSchema } from '../workloads/workload-schema';
import { CONTROLLER_KEYS } from './controller-keys';

/** The keys that belong to no one part. The defaults are Table 4.2 of Mukherjee's thesis, where it gives one. */
export const CORE_KEYS = {
  protocol: text('the name of a library protocol, or a path')
    .default('stache')
    .describe(
      'The coherence protocol: a library name, or the path of a `.tea` file relative to the scenario.',
    ),
  constants: constantsSchema
    .default({})
    .describe(
      "Values for the protocol's constants, by name: numbers, `true`, `false`, or members of enumerations.",
    ),
  timing: choice(['timed', 'atomic'])
    .default('timed')
    .describe(
      '`timed` simulates latencies and contention. `atomic` has no clock: references run one at a time in the order written, each until all its messages have been handled in the order sent.',
    ),
  seed: whole(0, 2 ** 32 - 1)
    .default(1)
    .describe(
      'The seed of every random choice. The same scenario and seed give the same result, byte for byte.',
    ),
  machine: keySection('The simulated machine.', {
    preset: text('the name of a library machine, or a path')
      .default('default')
      .describe(
        "The machine to start from: a library name, or a `.machine.yaml` file of `machine` keys. Keys in the scenario override the preset's.",
      ),
    protocol: text('the name of a library protocol, or a path')
      .optional()
      .describe(
        "For a preset: the machine's own protocol, which is used if the scenario has no top-level `protocol`.",
      ),
    constants: constantsSchema
      .optional()
      .describe('For a preset: values for the constants of `machine.protocol`.'),
    nodes: whole(1, MAX_NODES)
      .default(16)
      .describe(
        'The number of nodes. Each node has a processor, a cache and a share of the memory.',
      ),
    clockMHz: whole(1, 1_000_000)
      .default(1000)
      .describe("The processor's clock rate, which is used to convert cycles to nanoseconds."),
    blockBytes: size(4, 4096, { powerOfTwo: true })
      .prefault(64)
      .describe(
        'The size of a block, which is the unit of coherence. It is a power of two from 4 to 4096.',
      ),
    pageBytes: size(8, 2 ** 30, { powerOfTwo: true })
      .prefault('4KiB')
      .describe("The size of a page. A block's home node is its page number modulo `nodes`."),
    cache: keySection("Each node's cache.", {
      bytes: size(8, 2 ** 36)
        .prefault('1MiB')
        .describe("The size of each node's cache."),
      ways: ways()
        .default(1)
        .describe(
          'The associativity: a number of ways, or `full`. A fill takes a free way, or else evicts the least recently used block.',
        ),
      hitCycles: cycles(1)
        .default(1)
        .describe('The time to hit, or to find that an access misses.'),
      writeHitCycles: cycles(1)
        .optional()
        .describe('The time of a write that hits. The default is `hitCycles`.'),
      swapHitCycles: cycles(1)
        .optional()
        .describe('The time of a swap that hits. The default is `hitCycles`.'),
    }),
    ...CONTROLLER_KEYS,
    memory: keySection("Each node's share of the memory.", {
      bytes: size(8, 2 ** 50)
        .prefault('256MiB')
        .describe(
          "The size of each node's memory. It affects only the storage figures in the result, so addresses may go beyond it.",
        ),
      latencyCycles: cycles()
        .default(120)
        .describe(
          "The memory's access time, added to each message that carries data from its home. Memory is pipelined, so accesses do not wait for each other.",
        ),
    }),
    network: keySection('The network between the nodes.', {
      headerBytes: size(0, 4096)
        .prefault(8)
        .describe(
          "The size of a protocol message without its payload and data. It counts in the result's `traffic`, and in the time on a routed network's links.",
        ),
    }),
    busProtocol: text('the name of a library protocol, or a path')
      .default('moesi')
      .describe(
        "The bus protocol inside each node, between the processor's cache and a network interface or a snooper.",
      ),
  }),
  workload: workloadSchema.describe('What the processors do.'),
};
