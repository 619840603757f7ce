import { count, paragraphs, percent, signed, table } from '../display/figures';
import type { Rows } from '../display/rows';
import type { Result } from '../results/result';
import { timeParts } from '../results/time-parts';
import { describeUnexercised } from '../results/unexercised';

export interface NamedResult {
  name: string;
  result: Result;
}

type Headline = [
  name: string,
  valueIn: (result: Result) => number | undefined,
  show?: (value: number) => string,
];

export const HEADLINES: Headline[] = [
  ['Round trip, ns', (it) => it.messaging?.roundTripNs],
  ['Bandwidth, MB/s', (it) => it.messaging?.bandwidthMBps],
  ['Cycles', (it) => it.time?.cycles],
  ['References', (it) => it.total.reads + it.total.writes],
  ['Misses', (it) => it.total.readMisses + it.total.writeMisses],
  ['Upgrades', (it) => it.total.upgrades],
  ['Protocol messages', (it) => it.messages.total],
  ['Traffic, bytes', (it) => it.traffic?.bytes],
  ['Directory storage', (it) => it.storage?.overhead, percent],
  ['Processor utilisation', (it) => it.processor?.utilisation, percent],
  ['Mean read miss, cycles', (it) => it.latency?.readMiss?.mean],
  [
    'Messages predicted',
    ({ predictor }) =>
      predictor?.overall.messages ? predictor.overall.hits / predictor.overall.messages : undefined,
    percent,
  ],
  ['Bus transactions', (it) => (it.messaging?.bus ?? it.bus)?.transactions.total],
  ['Bus occupancy', (it) => (it.messaging?.bus ?? it.bus)?.occupancy, percent],
  ['Retries, receiver full', (it) => it.messaging?.returned],
];

export const TIME_PARTS_NOTE = 'In cycles, for the mean node. The parts add up to the whole.';

/** Two runs' headline figures, with the change from the first to the second. There is no heading row. */
export function comparedRows(runs: readonly NamedResult[]): Rows {
  return HEADLINES.flatMap(([name, valueIn, show = count]) => {
    const values = runs.map(({ result }) => valueIn(result));
    const shown = values.map((value) => (value === undefined ? '' : show(value)));
    return values.some((value) => value)
      ? [[name, ...shown, change(values, show === percent)]]
      : [];
  });
}

/** The same for the parts of their times. There are none unless both were timed to the end. */
export function timeRows(runs: readonly NamedResult[]): Rows {
  const [first, second] = runs.map(({ result }) => timeParts(result));
  if (first === undefined || second === undefined) return [];
  const row = (name: string, before: number, after: number): string[] => [
    name,
    count(Math.round(before)),
    count(Math.round(after)),
    signed(after - before),
  ];
  const [before, after] = runs.map(({ result }) => result.time?.cycles ?? 0);
  return [
    ...Object.keys(first)
      .filter((part) => Math.abs(first[part]) + Math.abs(second[part]) >= 0.5)
      .map((part) => row(part, first[part], second[part])),
    row('in all', before, after),
  ];
}

/** What neither run exercised, and then what only one did. */
export function unexercisedNotes(runs: readonly NamedResult[]): string[] {
  const lists = runs.map(({ result }) => result.unexercised ?? []);
  const shared = lists[0].filter((exercise) => lists.every((list) => list.includes(exercise)));
  return [
    ...describeUnexercised(runs.length > 1 ? 'Each run' : 'This run', shared),
    ...runs.flatMap(({ name }, at) =>
      describeUnexercised(
        `The run of ${name}`,
        lists[at].filter((it) => !shared.includes(it)),
      ),
    ),
  ];
}

export function comparisonReport(runs: readonly NamedResult[]): string[] {
  const names = runs.map(({ name }) => name);
  const time = timeRows(runs);
  return paragraphs([
    table([['', ...names, 'Change'], ...comparedRows(runs)]),
    time.length > 0
      ? [...table([['Where the time goes', ...names, 'Change'], ...time]), TIME_PARTS_NOTE]
      : [],
    unexercisedNotes(runs),
  ]);
}

/** A share changes by percentage points, since a percentage of a percentage misleads. */
function change([first, second]: (number | undefined)[], isShare: boolean): string {
  if (first === undefined || second === undefined) return '';
  if (first === second) return 'same';
  if (first === 0 && !isShare) return '';
  const size = (100 * Math.abs(second - first)) / (isShare ? 1 : first);
  return `${second < first ? '−' : '+'}${size.toFixed(1)}${isShare ? ' points' : '%'}`;
}
