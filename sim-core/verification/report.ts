import { plural } from '../../compiler/diagnostics';
import { capitalised, indent, paragraphs, table } from '../display/figures';
import { describeName } from '../model/controller-names';
import type { TraceStep } from '../model/trace-step';
import { failureReport, lineNamer } from '../reports/failure-report';
import type { Coverage } from './coverage';
import type { Scope } from './scope';
import type { StoryStep } from './story';
import type { Verification } from './verify';

const LANE = 22;

export function describeStep({
  action,
  node,
  address,
  value,
  operation,
  arguments: values,
  message,
  from = 0,
  to = 0,
  passing,
}: TraceStep): string {
  const actor = capitalised(describeName(node ?? 0));
  if (action === 'read') return `${actor} reads ${address}.`;
  if (action === 'write') return `${actor} writes ${value} to ${address}.`;
  if (action === 'raise')
    return `${actor} raises ${operation}${values ? `(${values.join(', ')})` : ''} for ${address}.`;
  const overtaking = passing ? `, passing ${plural(passing, 'earlier message')}` : '';
  return `${message} for ${address} from ${describeName(from)} reaches ${describeName(to)}${overtaking}.`;
}

export function verificationHeadline({
  verdict,
  protocol,
  model,
  states,
  trace,
  symmetry,
  partialOrder,
  networks,
}: Verification): string {
  const { nodes, blocks, homes, frames, reorder, queueCapacity, concurrency } = model;
  const machine = [
    plural(nodes, 'node'),
    plural(blocks, 'block'),
    homes && plural(homes, 'home'),
    frames && plural(frames, 'frame'),
    networks ? plural(networks.length, 'network') : `reorder ${reorder}`,
    queueCapacity && `queue capacity ${queueCapacity}`,
    concurrency && `concurrency ${concurrency}`,
  ]
    .filter(Boolean)
    .join(', ');
  const outcome =
    verdict === 'ok' || verdict === 'incomplete'
      ? verdict
      : `${verdict} after ${plural(trace.length, 'step')}`;
  return `${protocol} (${machine}): ${outcome}. ${plural(states, 'state')}${symmetry > 1 ? ', up to symmetry' : ''}${partialOrder ? ', one block at a time' : ''}.`;
}

export function verificationReport(verification: Verification): string[] {
  const { failure, notes, loop, scope, coverage } = verification;
  const trace = [...verification.trace, ...(loop?.steps ?? [])];
  const loopStart = loop && verification.trace.length + loop.repeatsFrom;
  const effects = trace.flatMap((step) => step.effects);
  const nameLine = lineNamer([failure, ...effects].map((it) => it?.location));
  const story = trace.flatMap((step, at) => [
    ...(at === loopStart ? ['     These steps repeat for ever:'] : []),
    `${String(at + 1).padStart(3)}. ${describeStep(step)}`,
    ...step.effects.map(
      (it) => `       ${it.text}${it.location ? ` (${nameLine(it.location)})` : ''}`,
    ),
  ]);
  return paragraphs([
    story,
    sequenceChart(trace),
    failure ? failureReport({ ...failure, history: [] }) : [],
    coverage ? unreachedLines(coverage) : [],
    [
      verificationHeadline(verification),
      ...(scope && coverage
        ? scopeLines(
            scope,
            `${coverage.reached} of ${plural(coverage.pairs, 'pair')} of state and event`,
          )
        : []),
      ...notes,
    ],
  ]);
}

function unreachedLines({ unreached }: Coverage): string[] {
  const rows = unreached.map(({ state, event, line, isInherited }) => [
    state,
    event,
    isInherited ? 'inherited' : `line ${line}`,
  ]);
  return rows.length > 0 ? ['Never reached:', ...indent(table(rows, 3))] : [];
}

export function scopeLines({ checked, assumed, next }: Scope, reached?: string): string[] {
  const rows = [
    ['Checked:', checked],
    ...(reached ? [['Reached:', reached]] : []),
    ...assumed.map((assumption, at) => [at === 0 ? 'Assumed:' : '', assumption]),
    ['Try next:', next],
  ];
  return indent(table(rows, 2));
}

/** A row for each step, with a lane for each controller that takes part. A bus has no messages in flight to draw. */
function sequenceChart(trace: readonly StoryStep[]): string[] {
  const lanes = [
    ...new Set(trace.flatMap((it) => [it.node, it.from, it.to].filter((end) => end !== undefined))),
  ].sort((a, b) => String(a).localeCompare(String(b), 'en', { numeric: true }));
  const rows = trace.map((step, at) => {
    const cells = lanes.map(() => '│'.padEnd(LANE)).join('');
    const [from, to] = [step.from ?? step.node ?? 0, step.to ?? step.node ?? 0].map(
      (it) => LANE * lanes.indexOf(it),
    );
    const label = step.message ?? step.operation ?? `${step.action} ${step.value ?? ''}`.trim();
    const shaft = ` ${label} `.padEnd(Math.abs(to - from) - 3, '─');
    const text = from === to ? ` ${label}` : from < to ? `─${shaft}▶` : `◀${shaft}─`;
    const start = Math.min(from, to) + 1;
    return `${String(at + 1).padStart(3)}  ${cells.slice(0, start)}${text}${cells.slice(start + text.length)}`.trimEnd();
  });
  return trace.some((it) => it.action === 'deliver')
    ? [
        `     ${lanes.map((it) => describeName(it).replace('the ', '').padEnd(LANE)).join('')}`.trimEnd(),
        ...rows,
      ]
    : [];
}
