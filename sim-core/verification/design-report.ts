/** What is said of a check that tries every interleaving: of a design, or of a scenario's parts. */

import { plural } from '../../compiler/diagnostics';
import type { Location } from '../../compiler/source';
import type { Settings } from '../assembly/schema';
import type { MoverStep } from '../checker/interleavings';
import { indent, paragraphs } from '../display/figures';
import { failureReport, lineNamer } from '../reports/failure-report';
import { scopeLines } from './report';
import { counterexampleHead, oneLine } from './story';
import type { DesignVerification } from './verify-design';
import type { PartsVerification } from './verify-parts';

export function describeMoverStep({ actor, text }: MoverStep): string {
  return `${actor} ${text}.`;
}

export function designHeadline({
  design,
  model,
  verdict,
  trace,
  states,
}: DesignVerification): string {
  const outcome = trace.length > 0 ? `${verdict} after ${plural(trace.length, 'step')}` : verdict;
  return `${design} (${model.memory}, ${plural(model.messages, 'message')}): ${outcome}. ${plural(states, 'state')}.`;
}

export function designReport(verification: DesignVerification): string[] {
  const { trace, failure, scope, notes, model, unneededFences = [] } = verification;
  const fences = unneededFences.map(({ file, line }) => `${file}:${line}`);
  return paragraphs([
    storyOf(trace, failure?.location),
    failure ? failureReport(failure) : [],
    fences.length > 0
      ? [`Fences that were not needed under ${model.memory}:`, ...indent(fences)]
      : [],
    [designHeadline(verification), ...(scope ? scopeLines(scope) : []), ...notes],
  ]);
}

export function partsVerificationReport({
  verdict,
  states,
  trace,
  checked,
  part,
  description,
  waits = [],
  notes = [],
}: PartsVerification): string[] {
  const outcome =
    part === undefined
      ? `${checked.join(' and ')}: ${verdict}`
      : `${part}: ${verdict} after ${plural(trace.length, 'step')}`;
  return paragraphs([
    storyOf(trace),
    description === undefined ? [] : [description, ...indent(waits)],
    notes,
    [`Every interleaving of ${outcome}. ${plural(states, 'state')}.`],
  ]);
}

/** Steps keep their numbers. Minor ones are left out, and those of one statement share a line. */
export function storyLines(trace: readonly MoverStep[]): (MoverStep & { number: number })[] {
  const lines: (MoverStep & { number: number })[] = [];
  trace.forEach((step, at) => {
    if (step.isMinor && !step.effects && at < trace.length - 1) return;
    const last = lines.at(-1);
    const [verb] = step.text.split(' ');
    const isContinued =
      last?.actor === step.actor &&
      step.location &&
      last.location?.line === step.location.line &&
      last.location.file === step.location.file &&
      last.text.startsWith(`${verb} `) &&
      !last.effects;
    if (isContinued)
      Object.assign(last, {
        text: `${last.text},${step.text.slice(verb.length)}`,
        effects: step.effects,
      });
    else lines.push({ ...step, number: at + 1 });
  });
  return lines;
}

function storyOf(trace: readonly MoverStep[], end?: Location): string[] {
  const nameLine = lineNamer([end, ...trace.map(({ location }) => location)]);
  const left = trace.at(-1)?.bufferedStores;
  return [
    ...storyLines(trace).flatMap((step) => [
      `${String(step.number).padStart(3)}. ${describeMoverStep(step)}${step.location ? ` (${nameLine(step.location)})` : ''}`,
      ...(step.effects ?? []).map((effect) => `       ${effect}`),
    ]),
    ...(left ? [`     Still in a store buffer: ${left.join(', ')}.`] : []),
  ];
}

/** A counterexample is saved as a scenario, so that it runs and debugs like any other. */
export function interleavingText(
  { design, constants }: { design: string; constants: Settings['constants'] },
  { verdict, traffic, model, trace }: DesignVerification,
): string {
  return [
    ...counterexampleHead(verdict, constants),
    'machine:',
    '  nodes: 1',
    '  ni:',
    `    design: ${JSON.stringify(design)}`,
    'workload:',
    ...Object.entries({ kind: 'interleaving', traffic, ...model }).map(
      ([key, value]) => `  ${key}: ${value}`,
    ),
    trace.length > 0 ? '  steps:' : '  steps: []',
    ...trace.map(({ actor, choices, text }) => `    - ${oneLine({ actor, choices })} # ${text}`),
    '',
  ].join('\n');
}
