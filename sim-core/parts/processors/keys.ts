import { z } from 'zod';
import { choice, cycles, flag, whole } from '../../schema/fields';
import { keySection, type SettingsOf } from '../../schema/key-tree';

const MAX_THREADS = 64;
export const MAX_MSHRS = 256;

const ratio = 'a number from 0 to 1,000';
export const contextId = (): z.ZodInt => whole(0, 255);

const processor = keySection("Each node's processor.", {
  model: choice(['blocking', 'sped-up', 'windowed'])
    .default('blocking')
    .describe(
      '`blocking` stops at each miss. `sped-up` also stops, but computes and hits `width` times as fast. `windowed` overlaps misses, as an out-of-order processor does.',
    ),
  width: whole(1, 64)
    .default(4)
    .describe(
      'With `model: sped-up` or `windowed`: the instructions issued in a cycle. An access is one instruction, and so is each cycle of `computeCycles`.',
    ),
  window: whole(1, 4096)
    .default(64)
    .describe(
      'With `model: windowed`: how many instructions the processor may run ahead of an unfinished load.',
    ),
  mshrs: whole(1, MAX_MSHRS)
    .default(8)
    .describe(
      'With `model: windowed`: the number of miss status holding registers, which is how many blocks the processor may wait for at once. Misses to the same block share a register.',
    ),
  memoryQueue: whole(1, 4096)
    .default(32)
    .describe('With `model: windowed`: how many loads and stores may be unfinished at once.'),
  blockingStores: flag()
    .default(false)
    .describe(
      'With `model: windowed`: whether an unfinished store holds up the window, as a load does.',
    ),
  threads: whole(1, MAX_THREADS)
    .default(1)
    .describe(
      "The number of threads on each node. The workload sees each thread as a node, and the workload's node t runs on the machine's node t modulo `nodes`.",
    ),
  contexts: whole(1, MAX_THREADS)
    .default(4)
    .describe(
      "The number of hardware contexts, which is how many of a node's threads are loaded at once.",
    ),
  onMiss: choice(['stall', 'switch-spin', 'switch-block'])
    .default('switch-spin')
    .describe(
      "What a node with several threads does on a remote miss. `stall` waits. `switch-spin` switches context, and retries at the thread's next turn. `switch-block` switches, and skips the thread until its miss is served.",
    ),
  onWait: choice(['spin', 'block', 'switch-spin', 'switch-block', 'two-phase'])
    .default('two-phase')
    .describe(
      'What a thread does when it must wait to synchronise. `spin` keeps trying, and `block` unloads the thread. `switch-spin` and `switch-block` are as for `onMiss`. `two-phase` does as `onMiss` says, and blocks after a time that `alpha` sets.',
    ),
  switchCycles: cycles(1).default(14).describe('The time of a context switch.'),
  disableCycles: cycles()
    .default(2)
    .describe('The time that `switch-block` adds to a switch, to disable the waiting context.'),
  enableCycles: cycles()
    .default(4)
    .describe('The time to enable a context that `switch-block` disabled.'),
  blockCycles: cycles()
    .default(300)
    .describe('The time to unload a blocked thread and to load it again.'),
  alpha: z
    .number({ error: ratio })
    .min(0, { error: ratio })
    .max(1000, { error: ratio })
    .default(1)
    .describe(
      'With `onWait: two-phase`: a thread blocks once its wait has cost this many times `blockCycles`.',
    ),
  trapCycles: cycles()
    .default(14)
    .describe(
      'The time to reach the trap handler when an access fails on a full/empty bit or touches a future.',
    ),
  processes: z
    .array(contextId(), { error: 'a list of context ids' })
    .min(1, { error: 'a list of at least one context id' })
    .default([1])
    .describe(
      "The process that each of a node's threads belongs to, as a list of context ids. The list repeats if there are more threads.",
    ),
});

const synchronisation = keySection('Barriers and locks.', {
  through: choice(['machine', 'memory'])
    .default('machine')
    .describe(
      'With `machine`, locks and barriers have a fixed cost and send no messages. With `memory`, they are built from loads and stores, which go through the protocol.',
    ),
  barrierCycles: cycles()
    .default(80)
    .describe('The time from the last arrival at a barrier to the release of all nodes.'),
  lockCycles: cycles()
    .default(80)
    .describe('The time to take a free lock, or to hand a lock to the next waiter.'),
});

export const PROCESSOR_KEYS = { machine: { processor, synchronisation } };

export type ProcessorSettings = SettingsOf<typeof processor>;

/** How many processors a workload sees. */
export function threadCount({
  nodes,
  processor,
}: {
  nodes: number;
  processor: { threads: number };
}): number {
  return nodes * processor.threads;
}
