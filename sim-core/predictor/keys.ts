import { z } from 'zod';
import { choice, flag, numbersByName, section, text, whole } from '../schema/fields';

export const BUILT_IN_KINDS = ['cosmos', 'last', 'msp', 'vmsp'] as const;

export type PredictorKind = (typeof BUILT_IN_KINDS)[number] | 'code';

const kind = choice([...BUILT_IN_KINDS, 'code']);
const KIND_HELP =
  "`cosmos` predicts from the block's history of messages, and `last` repeats its last message. `msp` is Lai and Falsafi's predictor of requests, and `vmsp` is its vector form. `code` runs your own `file`.";

const KIND_KEYS = {
  file: text('a path')
    .optional()
    .describe(
      'With `kind: code`: the path of a TypeScript or JavaScript file, relative to the scenario, or the name of a library predictor.',
    ),
  parameters: numbersByName().describe(
    'With `kind: code`: named numbers that are passed to your predictor.',
  ),
  depth: whole(1, 16)
    .default(1)
    .describe(
      "How many of a block's latest messages its history register holds. Your own predictor is given this number too.",
    ),
  filter: whole(0, 1000)
    .default(0)
    .describe('How many times in a row a prediction may be wrong and still be kept.'),
  perSender: flag()
    .default(false)
    .describe(
      "Keeps a separate history and table for each block and sender, and predicts only the message's type. `vmsp` does not allow this.",
    ),
  tableEntries: whole(1, 256)
    .optional()
    .describe(
      'The most entries in the table of one history register. The oldest entry is replaced first. By default there is no limit.',
    ),
};

export const rivalSchema = section({ kind: kind.describe(KIND_HELP), ...KIND_KEYS });

export const predictorSchema = section({
  enabled: flag()
    .default(true)
    .describe(
      'Whether a predictor watches the messages. A predictor changes a run only if the protocol asks for predictions. Turning it off speeds up a run with many misses.',
    ),
  kind: kind.default('cosmos').describe(KIND_HELP),
  ...KIND_KEYS,
  rivals: z
    .record(z.string(), rivalSchema, { error: 'a mapping of names to predictors' })
    .refine((rivals) => Object.keys(rivals).every((name) => /^[a-z][\w-]*$/i.test(name)), {
      error: 'a mapping whose names are single words',
    })
    .default({})
    .describe(
      "More predictors that watch the same run for comparison, each under a name of your choice. Handlers never act on a rival's predictions.",
    ),
  warmupMessages: whole(0, Number.MAX_SAFE_INTEGER)
    .default(0)
    .describe(
      'The predictors learn from this many messages, across the machine, before their hits and misses are counted.',
    ),
  reportedBlocks: whole(0, 1_000_000)
    .default(32)
    .describe('How many of the busiest blocks `predictor.byBlock` lists.'),
});

export type PredictorSettings = z.output<typeof predictorSchema>;

export type KindSettings = z.output<typeof rivalSchema>;
