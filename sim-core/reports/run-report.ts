import { plural } from '../../compiler/diagnostics';
import { handlerTable } from '../analyses/handlers';
import { count, hitRate, paragraphs, percent, table } from '../display/figures';
import type { NodeCounts } from '../model/counters';
import { messagingHeadline } from '../parts/interfaces';
import type { ReportPlace } from '../parts/part';
import { describeExpectation } from '../results/expectations';
import type { Result } from '../results/result';
import { describeUnexercised } from '../results/unexercised';
import { analysesReport, workloadLines } from './analyses-report';
import { failureReport } from './failure-report';
import { partFigureRows, partParagraphs } from './parts-report';
import { predictorDetails, predictorReport, rivalRows } from './predictor-report';
import { summaryRows } from './summary';
import { traceLines } from './trace-report';

const NODE_COLUMNS: Record<keyof NodeCounts, string> = {
  reads: 'Reads',
  writes: 'Writes',
  readMisses: 'Read misses',
  writeMisses: 'Write misses',
  upgrades: 'Upgrades',
  evictions: 'Evictions',
  writebacks: 'Writebacks',
  invalidations: 'Invalidations',
  traps: 'Traps',
};

const MISS_NAMES: Record<string, string> = {
  readMiss: 'read miss',
  writeMiss: 'write miss',
  upgrade: 'upgrade',
};

/** A few words on each part of a run, short enough to show inline. */
export function keyFigures(result: Result): Record<'workload' | 'predictor' | 'bus', string> {
  const { failure, predictor, messaging } = result;
  if (failure) {
    const isExpected = result.expectations?.some(
      ({ field, met }) => field === 'failure.kind' && met,
    );
    const workload = isExpected ? `${failure.kind}, as expected` : `failed: ${failure.kind}`;
    return { workload, predictor: '', bus: '' };
  }
  const { occupancy, transactions } = messaging?.bus ?? result.bus ?? {};
  return {
    workload:
      messaging && !usedMemory(result)
        ? messagingHeadline(messaging)
        : [
            ...totals(result).slice(1),
            ...(result.workload?.correct === undefined
              ? []
              : [result.workload.correct ? 'right answer' : 'wrong answer']),
          ].join(' · '),
    predictor:
      predictor && predictor.overall.messages > 0 ? `${hitRate(predictor.overall)} predicted` : '',
    bus:
      occupancy === undefined || transactions?.total === 0 ? '' : `bus ${percent(occupancy)} busy`,
  };
}

function usedMemory({ total }: Result): boolean {
  return total.reads + total.writes > 0;
}

function totals({ total, messages, time, bus }: Result): string[] {
  return [
    plural(total.reads + total.writes, 'reference'),
    bus ? plural(bus.transactions.total, 'transaction') : plural(messages.total, 'message'),
    ...(time ? [plural(time.cycles, 'cycle')] : []),
  ];
}

function headline(result: Result): string {
  const { protocol, nodes, timing, messaging, interleaving, time } = result;
  if (interleaving)
    return `${interleaving.design} under ${interleaving.memory}: ${plural(interleaving.steps, 'step')}`;
  if (messaging !== undefined && usedMemory(result) && result.messages.total === 0)
    return `Messages between ${plural(nodes.length, 'node')}: ${count(messaging.sent)} sent, ${totals(result).toSpliced(1, 1).join(', ')}`;
  if (messaging === undefined || usedMemory(result))
    return `${protocol} on ${plural(nodes.length, 'node')}, ${timing}: ${totals(result).join(', ')}`;
  return `Messages between ${plural(nodes.length, 'node')}, each with ${messaging.design ? `${messaging.design} on ` : ''}${messaging.bus ? `a ${messaging.bus.protocol} bus` : 'a message unit'}: ${plural(time?.cycles ?? 0, 'cycle')}`;
}

/** A result as plain text: a few figures, and with `details` all the tables. A failed run's figures mean little, so it shows only the failure. */
export function runReport(result: Result, { details = false } = {}): string[] {
  const { failure, predictor, messaging } = result;
  const ofParts = (place: ReportPlace): string[][] => partParagraphs(result, details, place);
  const memoryTables = (): string[][] => [
    nodeTable(result),
    latencyTable(result),
    messageTable(result),
    ...ofParts('traffic'),
    ...analysesReport(result),
    handlerTable(result.handlers),
    ...(predictor ? [predictorDetails(predictor), predictorReport(predictor)] : []),
  ];
  const memoryFigures = (): string[][] => [
    table(summaryRows(result), 2),
    ...(details ? memoryTables() : [table(rivalRows(predictor), 2)]),
  ];
  const figures = (): string[][] => [
    ...ofParts('opening'),
    ...(messaging && !usedMemory(result) ? [] : memoryFigures()),
    ...(details ? ofParts('time') : []),
    table(partFigureRows(result)),
    ...ofParts('closing'),
    speculationTable(result),
    workloadLines(result),
    describeUnexercised('This run', result.unexercised),
  ];
  return paragraphs([
    printout(result),
    [headline(result), ...traceLines(result)],
    ...(failure ? [failureReport(failure)] : figures()),
    expectationLines(result),
  ]);
}

function printout({ output }: Result): string[] {
  if (output === undefined) return [];
  const lines = output.lines.map(
    ({ cycle, node, text }) =>
      `[${cycle === undefined ? '' : `cycle ${cycle}, `}node ${node}] ${text}`,
  );
  return output.omitted > 0
    ? [...lines, `[${plural(output.omitted, 'more line')} left out]`]
    : lines;
}

function nodeTable({ nodes, total }: Result): string[] {
  const fields = (Object.keys(NODE_COLUMNS) as (keyof NodeCounts)[]).filter(
    (it) => it !== 'traps' || total.traps > 0,
  );
  const row = (name: string, counts: NodeCounts): string[] => [
    name,
    ...fields.map((it) => count(counts[it])),
  ];
  const active = nodes.flatMap((it, node) =>
    fields.some((field) => it[field] > 0) ? [row(String(node), it)] : [],
  );

  return table([['Node', ...fields.map((it) => NODE_COLUMNS[it])], ...active, row('all', total)]);
}

function latencyTable({ latency = {} }: Result): string[] {
  const rows = Object.entries(latency).flatMap(([kind, it]) =>
    it ? [[MISS_NAMES[kind], ...[it.count, it.min, it.mean, it.max].map(count)]] : [],
  );
  return rows.length > 0
    ? table([['Latency in cycles', 'Count', 'Min', 'Mean', 'Max'], ...rows])
    : [];
}

function messageTable({ messages, predictor }: Result): string[] {
  const rates = new Map(Object.entries(predictor?.byType ?? {}));
  const rows = Object.entries(messages.byType)
    .filter(([, sent]) => sent > 0)
    .map(([type, sent]) => {
      const rate = rates.get(type);
      return [type, count(sent), ...(predictor ? [rate ? hitRate(rate) : '-'] : [])];
    });
  return rows.length > 0
    ? table([['Message', 'Sent', ...(predictor ? ['Hit rate'] : [])], ...rows])
    : [];
}

function speculationTable({ handlers }: Result): string[] {
  const rows = Object.entries(handlers).flatMap(([name, { speculations: it }]) =>
    it ? [[name, count(it.made), count(it.wasted)]] : [],
  );
  return rows.length > 0 ? table([['Speculating handler', 'Made', 'Wasted'], ...rows]) : [];
}

function expectationLines({ expectations = [] }: Result): string[] {
  return expectations.map(({ field, expected, met, description, location }) =>
    met
      ? `As expected, ${field} is ${describeExpectation(expected)}.`
      : `${location.file}:${location.line}:${location.column}: error expectation: ${description}`,
  );
}
