import { plural } from '../../compiler/diagnostics';
import type { NodeCounts } from '../coherence/counters';
import { describeExpectation } from '../results/expectations';
import type { Result } from '../results/result';
import { failureReport } from './failure-report';
import { count, hitRate, paragraphs, table } from './figures';
import { predictorDetails, predictorReport } from './predictor-report';

const MAX_NODE_ROWS = 16;

const NODE_COLUMNS: Record<keyof NodeCounts, string> = {
  reads: 'Reads',
  writes: 'Writes',
  readMisses: 'Read misses',
  writeMisses: 'Write misses',
  upgrades: 'Upgrades',
  evictions: 'Evictions',
  writebacks: 'Writebacks',
  invalidations: 'Invalidations',
};

const MISS_NAMES: Record<string, string> = {
  readMiss: 'read miss',
  writeMiss: 'write miss',
  upgrade: 'upgrade',
};

/** A few words on a run, and on its predictor, short enough to show inline. */
export function keyFigures({ failure, messages, time, predictor }: Result): {
  workload: string;
  predictor: string;
} {
  if (failure) return { workload: `failed: ${failure.kind}`, predictor: '' };
  return {
    workload: [
      plural(messages.total, 'message'),
      ...(time ? [plural(time.cycles, 'cycle')] : []),
    ].join(' · '),
    predictor:
      predictor && predictor.overall.messages > 0 ? `${hitRate(predictor.overall)} predicted` : '',
  };
}

function headline({ protocol, nodes, total, messages, time, timing }: Result): string {
  const facts = [
    plural(total.reads + total.writes, 'reference'),
    plural(messages.total, 'message'),
  ];
  if (time) facts.push(plural(time.cycles, 'cycle'));
  return `${protocol} on ${plural(nodes.length, 'node')}, ${timing}: ${facts.join(', ')}`;
}

/** A result as tables of plain text. A failed run's figures mean little, so it shows only the failure. */
export function runReport(result: Result, { details = false } = {}): string[] {
  const { failure, predictor } = result;
  const figures = (): string[][] => [
    nodeTable(result, details),
    latencyTable(result),
    messageTable(result),
    details ? handlerTable(result) : [],
    predictor && details ? predictorDetails(predictor) : [],
    predictor ? predictorReport(predictor) : [],
  ];
  return paragraphs([
    printout(result),
    [headline(result)],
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

function nodeTable({ nodes, total }: Result, everyNode: boolean): string[] {
  const fields = Object.keys(NODE_COLUMNS) as (keyof NodeCounts)[];
  const row = (name: string, counts: NodeCounts): string[] => [
    name,
    ...fields.map((it) => count(counts[it])),
  ];
  const active = nodes.flatMap((it, node) =>
    fields.some((field) => it[field] > 0) ? [row(String(node), it)] : [],
  );
  const shown = everyNode || active.length <= MAX_NODE_ROWS ? active : [];
  return table([['Node', ...Object.values(NODE_COLUMNS)], ...shown, row('all', total)]);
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

function handlerTable({ handlers }: Result): string[] {
  const rows = Object.entries(handlers).map(([name, { line, fired, predictor }]) => [
    name,
    String(line),
    count(fired),
    predictor ? hitRate(predictor) : '-',
  ]);
  return table([['Handler', 'Line', 'Fired', 'Hit rate'], ...rows]);
}

function expectationLines({ expectations = [] }: Result): string[] {
  return expectations.map(({ field, expected, met, description, location }) =>
    met
      ? `As expected, ${field} is ${describeExpectation(expected)}.`
      : `${location.file}:${location.line}:${location.column}: error expectation: ${description}`,
  );
}
