import { count, percent } from '../../sim-core/reports/figures';
import type { Recording } from '../../sim-core/results/recording';
import type { Result } from '../../sim-core/results/result';
import { dataTable, type Html } from './html';

type Figure = [
  name: string,
  valueIn: (result: Result) => number | undefined,
  show?: (value: number) => string,
];

const FIGURES: Figure[] = [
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
    'Cosmos hit rate',
    ({ predictor }) =>
      predictor?.overall.messages && predictor.overall.hits / predictor.overall.messages,
    percent,
  ],
  ['Round trip, ns', (it) => it.messaging?.roundTripNs],
  ['Bandwidth, MB/s', (it) => it.messaging?.bandwidthMBps],
  ['Bus transactions', (it) => (it.messaging?.bus ?? it.bus)?.transactions.total],
  ['Bus occupancy', (it) => (it.messaging?.bus ?? it.bus)?.occupancy, percent],
  ['Messages returned', (it) => it.messaging?.returned],
];

/** The headline figures; for two runs, with the change from the first to the second. */
export function summaryTable(runs: readonly Recording[]): Html {
  const rows = FIGURES.flatMap(([name, valueIn, show = count]) => {
    const values = runs.map((it) => valueIn(it.result));
    const [first, second] = values;
    const change =
      first && second !== undefined
        ? `${second < first ? '−' : '+'}${((100 * Math.abs(second - first)) / first).toFixed(1)}%`
        : '';
    return values.some((it) => it)
      ? [
          [
            name,
            ...values.map((it) => (it === undefined ? '' : show(it))),
            ...(runs.length > 1 ? [change] : []),
          ],
        ]
      : [];
  });
  return dataTable([
    ['', ...runs.map((it) => it.title), ...(runs.length > 1 ? ['Change'] : [])],
    ...rows,
  ]);
}
