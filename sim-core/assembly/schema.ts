import { z } from 'zod';
import { CORE_KEYS } from '../parts/core-keys';
import { predictorSchema } from '../predictor/keys';
import { address, scalar, section, text, whole } from '../schema/fields';
import { mergeTrees, schemaOf, type SettingsOf } from '../schema/key-tree';
import { ALL_PARTS, type PartKeys } from './parts';

const values = 'a list of at least one value';
const bound = z.number({ error: 'a number' }).optional();
const bounds = section({
  min: bound.describe('The lowest value of the range, inclusive.'),
  max: bound.describe('The highest value of the range, inclusive.'),
}).refine((it) => (it.min ?? it.max) !== undefined, {
  error: 'given a min, a max or both',
});
const expectation = z.union([scalar, bounds], {
  error: "a value, or { min, max }. Name a field by its whole path, such as 'messages.total'",
});

export type PublishedFigure = number | z.output<typeof bounds>;
type PublishedList = (PublishedFigure | null | PublishedList)[];

const FIGURE_LIST = 'a list of numbers, with { min, max } for a range and null for a gap';
const publishedList: z.ZodType<PublishedList> = z.lazy(() =>
  z.array(z.union([z.number(), z.null(), bounds, publishedList], { error: FIGURE_LIST }), {
    error: FIGURE_LIST,
  }),
);
const publishedFigures = z
  .record(z.string(), publishedList, { error: 'a mapping of result fields to lists' })
  .default({});

const format = z
  .literal(1, { error: '1, the only format that this release reads' })
  .optional()
  .describe(
    'The version of the file format. `teapot verify` writes this key in the counterexamples that it saves.',
  );

/** These are for the tools around a run. No machine reads them, so none is said to ignore them. */
export const TOOL_KEYS = {
  format,
  chart: section({
    fromCycle: whole(0, Number.MAX_SAFE_INTEGER)
      .default(0)
      .describe('The chart leaves out messages sent before this cycle.'),
    block: address()
      .optional()
      .describe('The chart keeps only the messages for the block that holds this address.'),
    messages: whole(0, 200_000)
      .default(5000)
      .describe('The most messages that are kept for the chart.'),
  })
    .prefault({})
    .describe('Which messages a run keeps for the sequence chart on the results page.'),
  expect: z
    .record(z.string(), expectation, { error: 'a mapping of result fields to values' })
    .default({})
    .describe(
      'Checks on the result. Each key is the path of a result field, such as `messages.total`, with the value or the `{ min, max }` that the field must have.',
    ),
  sweep: z
    .record(
      z.string(),
      z.union(
        [
          z.array(z.unknown()).min(1, { error: values }),
          z
            .record(z.string(), z.record(z.string(), z.unknown()))
            .refine((cases) => Object.keys(cases).length > 0, { error: values }),
        ],
        { error: `${values}, or a mapping of names to settings` },
      ),
      { error: 'a mapping of keys to lists' },
    )
    .optional()
    .describe(
      "What `teapot sweep` varies: a key's path with a list of values, or a title of your own with named sets of keys. A sweep runs every combination. A single run ignores this section.",
    ),
  fields: z
    .array(text("a result field's path"), { error: 'a list of result fields' })
    .optional()
    .describe('The result fields that a sweep shows, such as `[time.cycles, messages.total]`.'),
  baseline: z
    .record(z.string(), z.unknown(), { error: 'a mapping of swept keys to values' })
    .optional()
    .describe(
      'The point that a sweep compares the others with, as swept keys with one value each, such as `{ protocol: stache }`. Each seed is compared with the same seed of the baseline.',
    ),
  published: section({
    source: text("a paper's author and title").describe(
      'The paper, and the table or figure in it, that the numbers come from.',
    ),
    claim: text('a sentence')
      .optional()
      .describe("The paper's conclusion from these figures, in a sentence."),
    values: publishedFigures.describe(
      "For each result field, a list of the paper's figures in the order of the sweep's points, not counting seeds. A figure is a number, `{ min, max }`, or `null` for a gap. Lists may nest.",
    ),
    ratios: publishedFigures.describe(
      'Like `values`, for figures that the paper gives as ratios to the `baseline`.',
    ),
  })
    .optional()
    .describe("A paper's figures, which a sweep shows beside its own. They change no run."),
};

const PREDICTOR_KEYS = {
  predictor: predictorSchema
    .prefault({})
    .describe('The predictor, which guesses the next coherence message for each block.'),
};

export type Settings = SettingsOf<
  typeof CORE_KEYS & PartKeys & typeof PREDICTOR_KEYS & typeof TOOL_KEYS
>;

export const scenarioSchema = schemaOf(
  mergeTrees([CORE_KEYS, ...ALL_PARTS.flatMap((part) => part.keys), PREDICTOR_KEYS, TOOL_KEYS]),
) as z.ZodType<Settings>;
export type Expectation = number | string | boolean | { min?: number; max?: number };
