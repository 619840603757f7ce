import { z } from 'zod';
import {
  address,
  cycles,
  fraction,
  listOf,
  MAX_NODES,
  nodeSelection,
  section,
  whole,
} from '../schema/fields';
import { codeKind, kernelKinds } from './application-schema';
import { counterexampleSchema } from './counterexample-schema';
import { interleavingSchema } from './interleaving-schema';
import { messagingKinds } from './messaging-schema';
import { stepsSchema } from './script-schema';
import { traceKind } from './trace-schema';

const MANY = 1_000_000_000;
const node = (): z.ZodInt => whole(0, MAX_NODES - 1);

const patternKeys = {
  rounds: whole(1, MANY).default(100).describe('How many times the pattern repeats.'),
  blocks: whole(1, MANY).default(8).describe('How many consecutive blocks are shared.'),
  address: address().prefault(0).describe('The address of the first shared block.'),
  computeCycles: cycles().default(20).describe('The time that a node computes after each block.'),
};

const patterns = [
  section({
    kind: z
      .literal('producer-consumer')
      .describe('One node writes the blocks; after a barrier, others read them.'),
    producer: node().default(0).describe('The node that writes.'),
    consumers: nodeSelection()
      .optional()
      .describe(
        'The nodes that read, such as `2`, `[1, 2]`, `1..4` or `all`. The default is the node after the producer.',
      ),
    ...patternKeys,
  }),
  section({
    kind: z
      .literal('migratory')
      .describe('Nodes take a lock in turn, and read and then write each block.'),
    nodes: nodeSelection()
      .prefault('all')
      .describe('The nodes that take part, such as `[1, 2]`, `1..4` or `all`.'),
    ...patternKeys,
  }),
  section({
    kind: z
      .literal('read-mostly')
      .describe('Many nodes read the blocks over and over; now and then one writes them.'),
    writer: node().default(0).describe('The node that writes.'),
    readers: nodeSelection()
      .prefault('all')
      .describe('The nodes that read, such as `[1, 2]`, `1..4` or `all`.'),
    readsPerWrite: whole(1, MANY)
      .default(10)
      .describe('How often each reader reads a block between writes.'),
    ...patternKeys,
  }),
  section({
    kind: z
      .literal('false-sharing')
      .describe('Each node reads and writes a word of its own in the same blocks.'),
    nodes: nodeSelection()
      .prefault('all')
      .describe(
        'The nodes that take part. If there are more nodes than words in a block, some nodes share a word.',
      ),
    ...patternKeys,
  }),
] as const;

const random = section({
  kind: z
    .literal('random')
    .describe('Every node reads and writes a few blocks at random, as `seed` decides.'),
  references: whole(1, MANY)
    .default(1000)
    .describe('The number of references that each node makes.'),
  blocks: whole(1, 2 ** 22)
    .default(16)
    .describe(
      'The number of blocks. Each is in a page of its own, so their homes are spread over the nodes.',
    ),
  writeFraction: fraction().default(0.3).describe('The share of references that write.'),
  deviceFraction: fraction()
    .default(0.1)
    .describe("The share of references that the protocol's devices make, if it has any."),
  barrierEvery: whole(1, MANY)
    .optional()
    .describe(
      'Puts a barrier in place of the pause once in this many references. By default there are no barriers.',
    ),
  maxComputeCycles: cycles().default(100).describe('The longest random pause before a reference.'),
});

const kinds = [
  traceKind,
  section({
    kind: z
      .literal('script')
      .describe(
        'A list of reads, writes, computation, barriers, locks and loops, written in the scenario.',
      ),
    steps: stepsSchema.describe(
      'The script. Every node goes through the steps in order, and does the steps whose `node` includes it.',
    ),
  }),
  ...patterns,
  random,
  ...messagingKinds,
  ...kernelKinds,
  codeKind,
  counterexampleSchema,
  interleavingSchema,
] as const;

export const workloadSchema = z.discriminatedUnion('kind', kinds, {
  error: (issue) =>
    issue.code === 'invalid_union'
      ? listOf(kinds.map((it) => it.shape.kind.value))
      : 'a mapping such as { kind: random }',
});

export type Pattern = z.output<(typeof patterns)[number]>;
export type RandomSettings = z.output<typeof random>;

export type WorkloadSettings = z.output<typeof workloadSchema>;

/** The workloads that need no other key, with a line on each. */
export const BUILT_IN_WORKLOADS = [...patterns, random, ...kernelKinds, ...messagingKinds].map(
  ({ shape: { kind } }) => ({
    kind: kind.value,
    summary: kind.description ?? '',
  }),
);
