import { z } from 'zod';
import type { MemoryModel } from '../model/store-buffer';
import { MEMORY_MODELS } from '../model/store-buffer';
import { choice, section, size, text, whole } from '../schema/fields';

/** The machine on which an interface design is checked. */
export const DESIGN_MODEL_FIELDS = {
  memory: choice(MEMORY_MODELS)
    .default('tso')
    .describe(
      'The memory model: sequential consistency (`sc`), total store order (`tso`) or partial store order (`pso`). It decides which stores may wait in a store buffer, and which may pass others.',
    ),
  messages: whole(1, 1000)
    .default(5)
    .describe('The number of messages that are sent, or that arrive.'),
  storeBuffer: whole(1, 64)
    .default(3)
    .describe('The number of stores that each store buffer holds.'),
  messageBytes: size(16, 256, { powerOfTwo: true })
    .prefault(16)
    .describe('The largest packet, with its 8-byte header.'),
};

export const designModelSchema = section(DESIGN_MODEL_FIELDS);

/** It is spelt out, since the API's types may not depend on the schema's library. */
export interface DesignModel {
  memory: MemoryModel;
  messages: number;
  storeBuffer: number;
  messageBytes: number;
}

const step = section({
  actor: text("an actor's name").describe('The name of the actor that takes the step.'),
  choices: z
    .array(whole(0, 2 ** 30), { error: 'a list' })
    .optional()
    .describe('Which alternative the step takes, at each point where it has a choice.'),
});

export const interleavingSchema = section({
  kind: z
    .literal('interleaving')
    .describe("The steps to a failure of an interface's design, as `teapot verify` saves them."),
  traffic: choice(['send', 'receive', 'both']).describe(
    'Whether the node sends messages, receives them, or does both.',
  ),
  ...DESIGN_MODEL_FIELDS,
  steps: z
    .array(step, { error: 'a list of steps' })
    .describe('The steps, which are taken one at a time in this order.'),
});

export type Interleaving = z.output<typeof interleavingSchema>;
