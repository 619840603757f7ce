import type { Location } from '../../../compiler/source';
import { count, paragraphs, percent, sparkline, table } from '../../display/figures';
import { busReport } from '../buses';
import { type AccessResult, describeSharedBlock } from './designs/figures';
import type { Deliveries } from './messaging-result';

const MAX_QUEUES = 6;
const MAX_ACCESSES = 8;
const MAX_STATEMENT = 48;

const COUNTS = {
  sent: 'Messages sent',
  delivered: 'Messages delivered and checked',
  networkMessages: 'Network messages',
  returned: 'Returned to their sender',
  buffered: 'Buffered by a blocked processor',
  polls: 'Polls',
  interrupts: 'Interrupts',
  prefetchedBlocks: 'Blocks prefetched',
  refetchedBlocks: 'Blocks prefetched too early',
  flushedBlocks: 'Blocks flushed to memory',
  bypassedBlocks: 'Blocks that bypassed the cache',
  eliminatedBlocks: 'Dead blocks not flushed',
} as const;

function duration(ns: number): string {
  return ns < 1000 ? `${count(ns)} ns` : `${(ns / 1000).toFixed(2)} µs`;
}

export function messagingHeadline({
  roundTripNs,
  bandwidthMBps = 0,
  latencyNs,
}: Deliveries): string {
  if (roundTripNs !== undefined) return `round trip ${duration(roundTripNs)}`;
  return latencyNs
    ? `${count(bandwidthMBps)} MB/s · latency ${duration(latencyNs.mean)}`
    : 'no messages';
}

/** `place` shows where a statement is. */
export function accessRows<Cell>(
  accesses: readonly AccessResult[],
  place: (location: Location) => Cell,
): (string | Cell)[][] {
  const rows = accesses.map(({ location, statement, side, runs, misses, transactions }) => [
    place(location),
    side,
    statement.length > MAX_STATEMENT ? `${statement.slice(0, MAX_STATEMENT - 1)}…` : statement,
    ...[runs, misses, transactions].map((figure) => count(figure)),
  ]);
  return rows.length > 0
    ? [['Loads and stores', 'By', 'Statement', 'Runs', 'Misses', 'Transactions'], ...rows]
    : [];
}

export function messagingSummary(messaging: Deliveries): string[] {
  const { breakdownNs = {}, bus } = messaging;
  const parts = Object.entries<number>(breakdownNs).map(([part, ns]) => `${part} ${duration(ns)}`);
  return [
    `Messaging: ${messagingHeadline(messaging)}`,
    ...(parts.length > 0 ? [`One way: ${parts.join(', ')}`] : []),
    ...(bus?.occupancy === undefined
      ? []
      : [`Bus: ${count(bus.transactions.total)} transactions, ${percent(bus.occupancy)} busy`]),
  ];
}

/** Without `details`, only what the author of a design can act on: its dearest accesses, and its warnings. */
export function messagingTables(messaging: Deliveries, details: boolean): string[] {
  const { bus, queues = [], design, accesses = [], sharedBlocks = [] } = messaging;
  const dearest = details ? accesses : accesses.slice(0, design ? MAX_ACCESSES : 0);
  const place = ({ file, line }: Location): string => `${file.replace(/^.*[/\\]/, '')}:${line}`;
  const counts = Object.entries(COUNTS).flatMap(([field, title]) => {
    const value = messaging[field as keyof typeof COUNTS] ?? 0;
    return value > 0 ? [[title, count(value)]] : [];
  });
  const fullest = queues
    .slice(0, MAX_QUEUES)
    .map((it) => [
      `node ${it.node} ${it.side}`,
      sparkline(it.overTime, it.max),
      count(it.mean),
      count(it.max),
    ]);
  const ofDesign = [
    table(accessRows(dearest, place), 3),
    sharedBlocks.map(
      (block) =>
        `${place(block.driver)}: warning shared-block: ${describeSharedBlock(block, place)}`,
    ),
  ];
  if (!details) return paragraphs(ofDesign);
  return paragraphs([
    counts.length > 0 ? table(counts) : [],
    bus ? busReport(bus, { ...bus.byPurpose, all: bus.transactions }) : [],
    bus?.io
      ? [
          `I/O bus: ${percent(bus.io.occupancy)} busy, with ${count(bus.io.shadowReads)} reads of shadow addresses`,
        ]
      : [],
    ...ofDesign,
    fullest.length > 0
      ? table([['Packets waiting', 'Over time', 'Mean', 'Max'], ...fullest], 2)
      : [],
  ]);
}
