import { z } from 'zod';
import { cycles, section, size, whole } from '../schema/fields';

export const MAX_PAYLOAD_BYTES = 2 ** 20;

const keys = {
  payloadBytes: size(0, MAX_PAYLOAD_BYTES)
    .prefault(64)
    .describe('The size of each message, without headers.'),
  messages: whole(1, 1_000_000_000)
    .optional()
    .describe(
      'The number of messages that each sender sends to each receiver, for each process. The default is enough to reach a steady state.',
    ),
  gapCycles: cycles().default(0).describe('The time that the sender computes after each message.'),
  workCycles: cycles().default(0).describe('The time that the receiver computes on each message.'),
};

export const messagingKinds = [
  section({
    kind: z
      .literal('round-trip')
      .describe('Node 0 sends a message and waits for node 1 to send one back.'),
    ...keys,
  }),
  section({
    kind: z.literal('stream').describe('Node 0 sends to node 1 as fast as it can.'),
    ...keys,
  }),
  section({
    kind: z
      .literal('local-queue')
      .describe('One processor sends to another on the same bus, through a cachable queue.'),
    ...keys,
  }),
  section({
    kind: z.literal('burst').describe('Node 0 sends to node 1 in bursts, with pauses between.'),
    ...keys,
    bursts: whole(1, 1_000_000)
      .default(10)
      .describe('The number of bursts. `messages` is the length of each burst.'),
    gapCycles: cycles()
      .default(50_000)
      .describe('The time that the sender computes after each burst.'),
  }),
  section({
    kind: z.literal('many-to-one').describe('Every other node sends to node 0.'),
    ...keys,
  }),
  section({
    kind: z
      .literal('all-to-all')
      .describe('Every node sends all its messages to every other, and only then receives.'),
    ...keys,
  }),
] as const;

export type MessagingWorkload = z.output<(typeof messagingKinds)[number]>;

export function isMessagingWorkload(workload: { kind: string }): workload is MessagingWorkload {
  return messagingKinds.some((it) => it.shape.kind.value === workload.kind);
}
