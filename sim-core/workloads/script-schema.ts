import { z } from 'zod';
import {
  address,
  choice,
  cycles,
  flag,
  listOf,
  MAX_NODES,
  nodeSelection,
  section,
  size,
  text,
  whole,
} from '../schema/fields';
import type { KeyPath } from '../schema/key-paths';
import { MAX_PAYLOAD_BYTES } from './messaging-schema';

export type NodeSelection = 'all' | number[];

export interface Step {
  node?: NodeSelection;
  read?: bigint;
  expect?: number;
  write?: bigint;
  value?: number;
  device?: string;
  nodeStrideBytes?: number;
  computeCycles?: number;
  prefetch?: bigint;
  intent?: 'read' | 'write';
  peek?: bigint;
  take?: bigint;
  fill?: bigint;
  reset?: bigint;
  maskInterrupts?: boolean;
  operation?: string;
  address?: bigint;
  arguments?: readonly number[];
  unchanged?: boolean;
  dependent?: boolean;
  written?: readonly { address: bigint; bytes: number }[];
  send?: number;
  to?: number;
  toOffset?: number;
  receive?: number;
  process?: number;
  barrier?: true;
  lock?: string;
  repeat?: number;
  strideBytes?: number;
  steps?: Step[];
}

/** Each step is one of these actions, and may have the keys that go with it. */
const ACTIONS: Record<string, string[]> = {
  read: ['node', 'device', 'expect', 'unchanged', 'dependent', 'nodeStrideBytes'],
  write: ['node', 'device', 'value', 'nodeStrideBytes'],
  computeCycles: ['node'],
  prefetch: ['node', 'intent', 'nodeStrideBytes'],
  peek: ['node', 'expect', 'nodeStrideBytes'],
  take: ['node', 'expect', 'nodeStrideBytes'],
  fill: ['node', 'value', 'nodeStrideBytes'],
  reset: ['node', 'nodeStrideBytes'],
  maskInterrupts: ['node'],
  send: ['node', 'to', 'toOffset', 'process'],
  receive: ['node', 'process'],
  operation: ['node', 'address', 'arguments', 'expect', 'nodeStrideBytes'],
  barrier: ['written'],
  lock: ['node', 'steps'],
  repeat: ['node', 'steps', 'strideBytes'],
};

const word = (): z.ZodInt => whole(-(2 ** 31), 2 ** 31 - 1);

const step: z.ZodType<Step> = z.preprocess(
  (input) => (input === 'barrier' ? { barrier: true } : input),
  section({
    node: nodeSelection()
      .optional()
      .describe(
        'The nodes that do the step: `3`, `[1, 2]`, `1..4` or `all`. The default is the nodes of the enclosing step, or else all nodes.',
      ),
    read: address().optional().describe('Reads the 32-bit word at this address.'),
    expect: word().optional().describe('The value that the step must return.'),
    unchanged: flag()
      .optional()
      .describe(
        "A compiler's mark: no other node has written the word since it was cached, so a Busy copy will do.",
      ),
    dependent: flag()
      .optional()
      .describe("The read's address comes from the read before it, so the two cannot overlap."),
    write: address().optional().describe('Writes the 32-bit word at this address.'),
    value: word()
      .optional()
      .describe('The value to write. By default, writes store 1, 2, 3 and so on.'),
    device: text('the name of a Controller')
      .optional()
      .describe(
        "One of the protocol's devices, which makes the read or the write while the node waits.",
      ),
    nodeStrideBytes: size(0, 2 ** 36)
      .optional()
      .describe(
        "Gives each node its own address: this stride, times the node's number, is added to the address.",
      ),
    computeCycles: cycles()
      .optional()
      .describe('Computes for this many cycles, without touching memory.'),
    prefetch: address().optional().describe("Asks for this address's block, and does not wait."),
    intent: choice(['read', 'write'])
      .optional()
      .describe('Whether a prefetch asks for a copy to read or to write. The default is `read`.'),
    peek: address()
      .optional()
      .describe("Waits until this word's full/empty bit is full, and reads it."),
    take: address()
      .optional()
      .describe(
        "Waits until this word's full/empty bit is full, reads the word, and leaves it empty.",
      ),
    fill: address()
      .optional()
      .describe('Writes this empty word, marks it full, and wakes the nodes that wait for it.'),
    reset: address().optional().describe('Empties this word. Every word starts full.'),
    maskInterrupts: flag()
      .optional()
      .describe(
        'With a message unit: `true` stops packets from interrupting the node, so that they wait to be polled.',
      ),
    operation: text("an operation's name")
      .optional()
      .describe(
        "Raises `EVICT` or one of the protocol's operations at `address`, if the block's state has a handler that names it.",
      ),
    address: address().optional().describe('The address that the `operation` acts on.'),
    arguments: z
      .array(word(), { error: 'a list of whole numbers' })
      .readonly()
      .optional()
      .describe('The arguments of the `operation`.'),
    send: size(0, MAX_PAYLOAD_BYTES)
      .optional()
      .describe('Sends a message with a payload of this size.'),
    to: whole(0, MAX_NODES - 1)
      .optional()
      .describe('The node to send to.'),
    toOffset: whole(0, MAX_NODES - 1)
      .optional()
      .describe(
        "Instead of `to`: sends to the sender's own number plus this offset, modulo `nodes`.",
      ),
    receive: whole(1, 1_000_000_000)
      .optional()
      .describe('Waits for this many messages, from any node.'),
    process: whole(0, 63)
      .optional()
      .describe('Which process sends or receives. A message goes to the same process on its node.'),
    barrier: z
      .literal(true, { error: 'true' })
      .optional()
      .describe('Every node waits for all the others. Also written as just `barrier`.'),
    written: z
      .array(
        section({
          address: address().describe('The first address of the range.'),
          bytes: size(1, 2 ** 50).describe('The size of the range.'),
        }),
        { error: 'a list of { address, bytes }' },
      )
      .readonly()
      .optional()
      .describe(
        "A compiler's mark on a barrier: all the address ranges that may have been written since the last barrier. By default, any address may have been.",
      ),
    lock: text("a lock's name").optional().describe('Holds the lock of this name during `steps`.'),
    repeat: whole(0, 1_000_000_000).optional().describe('Does `steps` this many times.'),
    strideBytes: size(0, 2 ** 36)
      .optional()
      .describe(
        'With `repeat`: each pass after the first moves every address in `steps` on by this much.',
      ),
    steps: z
      .lazy(() => stepsSchema)
      .optional()
      .describe('The body of a `lock` or a `repeat`.'),
  }).superRefine(checkOneAction),
);

export const stepsSchema: z.ZodType<Step[]> = z
  .array(step, { error: 'a list of steps' })
  .min(1, { error: 'a list of at least one step' });

function checkOneAction(step: object, context: z.RefinementCtx): void {
  const keys = Object.keys(step);
  const refuse = (message: string, path: string[] = []): void =>
    context.addIssue({ code: 'custom', message, path, params: { isSentence: true } });
  const action = keys.find((it) => Object.hasOwn(ACTIONS, it));
  if (action === undefined) return refuse(`A step needs one of ${listOf(Object.keys(ACTIONS))}.`);
  for (const key of keys) {
    if (key !== action && !ACTIONS[action].includes(key))
      refuse(`'${key}' cannot be in a step with '${action}'.`, [key]);
  }
  if (action === 'send' && keys.includes('to') === keys.includes('toOffset'))
    refuse("'send' needs either 'to' or 'toOffset'.", [action]);
  if (ACTIONS[action].includes('steps') && !keys.includes('steps'))
    refuse(`'${action}' needs 'steps'.`, [action]);
}

/** Every step at any depth, with its path in the scenario and the locks that are held around it. */
export function stepsIn(
  steps: readonly Step[],
  parent: KeyPath = ['workload'],
  heldLocks: readonly string[] = [],
): { step: Step; path: KeyPath; heldLocks: readonly string[] }[] {
  return steps.flatMap((step, at) => {
    const path = [...parent, 'steps', at];
    return [
      { step, path, heldLocks },
      ...stepsIn(step.steps ?? [], path, [...heldLocks, step.lock ?? []].flat()),
    ];
  });
}

export const ROUTINE_STEPS = ['peek', 'take', 'fill', 'reset'] as const;
