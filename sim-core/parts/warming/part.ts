import { isHierarchy } from '../../../compiler/ir/kinds';
import { table } from '../../display/figures';
import { figureRows, type Rows } from '../../display/rows';
import { take } from '../../schema/consumption';
import { type FieldsOf, group, oneOf } from '../../schema/field-descriptions';
import { choice, whole } from '../../schema/fields';
import { switchableSection } from '../../schema/key-tree';
import { type Context, definePart } from '../part';
import { PROCESSOR_KEYS, processorsPart } from '../processors';
import { Warming, type WarmingMethod, type WarmingResults } from './warming';

const MAX_REFERENCES = 2_000_000_000;
const METHODS: readonly WarmingMethod[] = ['record', 'execute'];

const warming = switchableSection(
  'Sampling: skips references quickly, at the start or between measured samples, while keeping the caches warm.',
  {
    skipReferences: whole(1, MAX_REFERENCES)
      .default(1_000_000)
      .describe(
        'The number of references in each skip, over all nodes. They warm the caches and are not measured.',
      ),
    sampleReferences: whole(1, MAX_REFERENCES)
      .optional()
      .describe(
        'The number of references that are measured after each skip. By default, all the rest of the run is measured.',
      ),
    method: choice(METHODS)
      .default('record')
      .describe(
        '`record` notes the skipped accesses and rebuilds the caches from them, if the protocol and the machine allow that. `execute` runs the protocol without timing.',
      ),
  },
);

export const warmingPart = definePart({
  keys: [{ warming }, PROCESSOR_KEYS],
  fields: {
    warming: group('Skipped references.', {
      method: oneOf('How they were skipped.', ['record', 'execute']),
      skippedReferences: 'References that were skipped.',
      measuredReferences: 'References that were measured.',
      samples: 'Measured stretches.',
      missRate: 'Misses and upgrades for each measured reference.',
      missRateMargin: "How far the samples' spread says that the miss rate may be out.",
      estimatedCycles: 'What the whole run would take, at the pace of the measured part.',
      doubtfulLines: 'Lines that may have been revived wrongly.',
    }),
  } satisfies FieldsOf<WarmingResults>,

  *conflicts({ warming, machine }, { workload }) {
    if (warming && machine.processor.threads > 1)
      yield { path: ['warming'], message: 'Warming needs one thread on each node.' };
    if (warming && (workload.sendsMessages || workload.fixesOrder))
      yield { path: ['warming'], message: 'Warming needs a workload that only shares memory.' };
  },

  build(context, { warming }) {
    // None of warming's progress is machine state, so the debugger runs every reference in full.
    if (warming === undefined || context.isRewindable) return undefined;
    context.ignored(
      warming,
      'these caches cannot be rebuilt from a record, so the protocol always runs',
      'method',
    );
    return new Warming(context, context.require(processorsPart), {
      ...take(warming, 'skipReferences', 'sampleReferences'),
      method: canRebuild(context) ? warming.method : 'execute',
    });
  },

  report(result: WarmingResults) {
    if (result.warming === undefined) return {};
    const note =
      result.warming.measuredReferences === 0
        ? 'The workload ended during the first skip. Lower warming.skipReferences.'
        : 'The figures below are of the measured references alone.';
    return { opening: [[...table(warmingRows(result)), note]] };
  },
});

export function warmingRows({ warming }: WarmingResults): Rows {
  if (warming === undefined) return [];
  const { method, samples, missRateMargin } = warming;
  const share = (rate: number): string => `${(100 * rate).toFixed(2)}%`;
  return figureRows(
    method === 'record' ? 'Warmed from the record' : 'Warmed by untimed execution',
    [
      ['References skipped', warming.skippedReferences],
      ['References measured', warming.measuredReferences],
      ['Samples', samples > 1 ? samples : undefined],
      [
        'Miss rate',
        warming.missRate,
        (rate) => share(rate) + (missRateMargin === undefined ? '' : ` ± ${share(missRateMargin)}`),
      ],
      ['Estimated cycles of the whole run', warming.estimatedCycles],
      ['Lines that may have been displaced', warming.doubtfulLines || undefined],
    ],
  );
}

/** The record knows of one level of cache, in which every copy is fresh and only a miss displaces one. */
function canRebuild({ memory, built }: Context): boolean {
  const has = (name: string): boolean =>
    memory.executable.program.hooks.some((hook) => hook.name === name);
  return (
    !isHierarchy(memory.executable.program) &&
    has('WarmCopy') &&
    (!memory.entries.topology.home.runsHandlers || has('WarmHome')) &&
    memory.reads.isStrict &&
    memory.executable.program.controllerVariables.length === 0 &&
    ![...built.values()].some((part) => part.needsEveryAccess)
  );
}
