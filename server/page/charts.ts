import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { TRANSACTION_KINDS, type KindCounts } from '../../sim-core/machine/bus-timing';
import type { MessagingResult } from '../../sim-core/messaging/messaging-result';
import type { Rate } from '../../sim-core/predictor/tallies';
import { count } from '../../sim-core/reports/figures';
import type { Result } from '../../sim-core/results/result';
import { Html, html } from './html';

const WIDTH = 560;
const BAR_HEIGHT = 24;
export const SERIES = 6;
const MAX_QUEUES = 4;
export const ACCENT = 'var(--series-0)';

export function chart(description: string, options: Plot.PlotOptions): Html {
  const { document } = parseHTML('<html></html>');
  const svg = Plot.plot({
    document,
    width: WIDTH,
    ariaLabel: description,
    className: 'plot',
    ...options,
  });
  // The page's policy allows one style sheet, which is its own.
  svg.querySelector('style')?.remove();
  return new Html(svg.outerHTML);
}

export function series(names: readonly string[]): { color: Plot.ScaleOptions; legend: Html } {
  return {
    color: { domain: names, range: names.map((_, at) => `var(--series-${at % SERIES})`) },
    legend: html`<p class="legend">
      ${names.map((name, at) => html`<span class="series-${at % SERIES}">${name}</span>`)}
    </p>`,
  };
}

export function barsFor(rows: number, label: string): Plot.PlotOptions {
  return {
    height: 45 + rows * BAR_HEIGHT,
    marginLeft: 150,
    marginRight: 60,
    x: { label, grid: true },
    y: { label: null },
  };
}

export function learningCurve(overTime: readonly Rate[]): Html {
  let seen = 0;
  const points = overTime.map(({ messages, hits }) => ({
    messages: (seen += messages),
    rate: (100 * hits) / messages,
  }));
  return chart('Hit rate against messages seen', {
    height: 190,
    x: { label: 'Messages' },
    y: { label: 'Hit rate, %', domain: [0, 100], grid: true },
    marks: [
      Plot.ruleX([0], { strokeOpacity: 0.4 }),
      Plot.lineY(points, { x: 'messages', y: 'rate', stroke: ACCENT, strokeWidth: 2 }),
    ],
  });
}

export function missLatencies(latency: NonNullable<Result['latency']>): Html | undefined {
  const rows = Object.entries(latency).flatMap(([kind, it]) => (it ? { kind, ...it } : []));
  if (rows.length === 0) return undefined;
  return chart('Miss latency', {
    ...barsFor(rows.length, 'Cycles'),
    marks: [
      Plot.barX(rows, {
        y: 'kind',
        x: 'mean',
        fill: ACCENT,
        title: (it: { mean: number }) => `mean ${count(it.mean)}`,
      }),
      Plot.ruleY(rows, { y: 'kind', x1: 'min', x2: 'max', marker: 'tick' }),
    ],
  });
}

export function namedBars(
  description: string,
  values: readonly [string, number][],
  unit: string,
): Html {
  const rows = values
    .filter(([, value]) => value > 0)
    .map(([name, value]) => ({ name, value, text: count(value) }));
  return chart(description, {
    ...barsFor(rows.length, unit),
    x: { label: unit, grid: true, tickFormat: '~s' },
    y: { label: null, domain: rows.map((it) => it.name) },
    marks: [
      Plot.barX(rows, { y: 'name', x: 'value', fill: ACCENT }),
      Plot.text(rows, { y: 'name', x: 'value', text: 'text', textAnchor: 'start', dx: 4 }),
    ],
  });
}

export function latencyBreakdown(breakdown: NonNullable<MessagingResult['breakdownNs']>): Html {
  const parts = Object.entries(breakdown).map(([part, ns]) => ({
    part,
    ns,
    title: `${part}: ${count(ns)} ns`,
  }));
  const { color, legend } = series(parts.map((it) => it.part));
  const marks = [Plot.barX(parts, { x: 'ns', y: () => 'one way', fill: 'part', title: 'title' })];
  return html`${legend}${chart('Latency by part', { ...barsFor(1, 'ns'), color, marks })}`;
}

export function busTraffic(byPurpose: Record<string, KindCounts>): Html {
  const cells = Object.entries(byPurpose).flatMap(([purpose, counts]) =>
    TRANSACTION_KINDS.filter((kind) => counts[kind] > 0).map((kind) => ({
      purpose,
      kind,
      count: counts[kind],
      title: `${kind}: ${count(counts[kind])}`,
    })),
  );
  const { color, legend } = series(TRANSACTION_KINDS);
  const marks = [Plot.barX(cells, { x: 'count', y: 'purpose', fill: 'kind', title: 'title' })];
  return html`${legend}${chart('Bus transactions', { ...barsFor(new Set(cells.map((it) => it.purpose)).size, 'Transactions'), color, marks })}`;
}

export function queueOccupancy(queues: MessagingResult['queues']): Html {
  const shown = queues
    .slice(0, MAX_QUEUES)
    .map((it) => ({ ...it, name: `node ${it.node} ${it.side}` }));
  const points = shown.flatMap(({ name, overTime, intervalCycles }) =>
    overTime.map((packets, at) => ({ name, packets, cycle: at * intervalCycles })),
  );
  const { color, legend } = series(shown.map((it) => it.name));
  const marks = [
    Plot.lineY(points, {
      x: 'cycle',
      y: 'packets',
      stroke: 'name',
      curve: 'step-after',
      strokeWidth: 2,
    }),
  ];
  const options = {
    height: 190,
    color,
    x: { label: 'Cycle', tickFormat: '~s' },
    y: { label: 'Packets waiting', grid: true, zero: true },
    marks,
  };
  return html`${legend}${chart('Queue occupancy over time', options)}`;
}
