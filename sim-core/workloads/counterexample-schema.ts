import { z } from 'zod';
import type { ControllerName } from '../../compiler/ir/topology';
import type { TraceStep } from '../model/trace-step';
import { address, choice, MAX_NODES, section, text, whole } from '../schema/fields';

const node = (): z.ZodInt => whole(0, MAX_NODES - 1);
const end = (): z.ZodType<ControllerName> =>
  z.union([node(), z.string()], { error: "a node, or a controller's name such as directory" });

const step = section({
  action: choice(['read', 'write', 'raise', 'deliver']).describe(
    'A processor reads, writes or raises an event; or a message arrives.',
  ),
  address: address().describe('The address of the block, or of the word that is read or written.'),
  node: end()
    .optional()
    .describe('The node whose processor acts, or the name of another controller.'),
  value: whole(0, 2 ** 30)
    .optional()
    .describe('The value that a `write` stores.'),
  operation: text("an operation's name").optional().describe('The event that a `raise` raises.'),
  arguments: z
    .array(whole(0, 1), { error: 'a list' })
    .optional()
    .describe('The arguments of the `operation`.'),
  choices: z
    .array(whole(0, 2 ** 30), { error: 'a list' })
    .optional()
    .describe('The value that each `Choose` in this step returns.'),
  message: text("a message's name")
    .optional()
    .describe('The name of the message that a `deliver` delivers.'),
  from: end().optional().describe("The message's sender."),
  to: end().optional().describe("The message's receiver, or its sender's `row` or `column`."),
  passing: whole(0, 255)
    .optional()
    .describe(
      'How many earlier messages from the same sender to the same receiver this message passes.',
    ),
});

export const counterexampleSchema = section({
  kind: z
    .literal('counterexample')
    .describe('The steps to a failure, as `teapot verify` saves them.'),
  queueBound: whole(1, 255)
    .default(8)
    .describe('The most messages that a channel or a queue of deferred events may hold.'),
  blocks: whole(1, 16)
    .default(1)
    .describe(
      'The number of blocks that are checked from the first step. Each block is at the start of a page.',
    ),
  homes: whole(1, MAX_NODES)
    .optional()
    .describe('How many nodes are home to those blocks. By default, all.'),
  repeatsFrom: whole(0, 2 ** 30)
    .optional()
    .describe('For a livelock: the number of steps before the loop that repeats for ever.'),
  litmus: section({
    initial: z
      .array(
        section({
          address: address().describe('The address of a word.'),
          value: whole(0, 2 ** 30).describe("The word's initial value."),
        }),
        { error: 'a list' },
      )
      .default([])
      .describe('The words that do not start at 0.'),
    reads: z
      .array(whole(-(2 ** 31), 2 ** 31), { error: 'a list' })
      .default([])
      .describe('What each read returns, in the order performed.'),
    forbidden: text('a sentence')
      .optional()
      .describe('The failure to report if the reads return exactly the values in `reads`.'),
  })
    .optional()
    .describe(
      "Marks the steps as the witness of a litmus test's outcome. Words may then hold any value, and only the outcome is checked.",
    ),
  steps: z
    .array(step, { error: 'a list of steps' })
    .describe('The steps, which are taken one at a time in this order.'),
});

export type Counterexample = z.output<typeof counterexampleSchema>;
export type ReplayStep = Omit<TraceStep, 'address'> & { address: bigint };
