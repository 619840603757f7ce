import * as Plot from '@observablehq/plot';
import {
  describeSet,
  isShare,
  showField,
  showSetting,
  titleOf,
} from '../../sim-core/reports/sweep-report';
import type { Axis } from '../../sim-core/sweep/plan';
import { overSeeds, type Summary } from '../../sim-core/sweep/summary';
import { ACCENT, barsFor, chart, series, SERIES } from './charts';
import { figure, html, type Html } from './html';

const MAX_BARS = 48;
const MAX_PANELS = 4;
const CHARACTER_WIDTH = 5.5;

interface Mark {
  /** Its value on the horizontal axis, and its values on the others. */
  step: string;
  name: string;
  mean: number;
  low: number;
  high: number;
  text: string;
  title: string;
}

/** For each field, lines along the last key that is a quantity. Without one, bars. */
export function sweepCharts({ axes, fields, rows }: Summary): Html[] {
  const groups = overSeeds(rows, fields);
  const varied = axes.filter((it) => it.key !== 'seed' && it.values.length > 1);
  const along = varied.findLast(({ values }) =>
    values.every((it) => /^[\d.]+\s*(\w*B)?$/i.test(showSetting(it))),
  );
  const others = varied.filter((it) => it !== along);
  return fields.flatMap((field) => {
    const scale = isShare(field) ? 100 : 1;
    const marks = groups.flatMap(({ set, fields: { [field]: interval } }): Mark | [] => {
      if (interval === undefined) return [];
      const { mean, margin = 0 } = interval;
      const text = showField(field, interval);
      return {
        step: along ? showSetting(set[along.key]) : '',
        name: others.map((it) => showSetting(set[it.key])).join(', '),
        mean: scale * mean,
        low: scale * (mean - margin),
        high: scale * (mean + margin),
        text,
        title: `${describeSet(set)}: ${text}`,
      };
    });
    if (marks.length === 0 || varied.length === 0) return [];
    const label = titleOf(field) + (isShare(field) ? ', %' : '');
    const names = [...new Set(marks.map((it) => it.name))];
    const limit = along ? SERIES * MAX_PANELS : MAX_BARS;
    const notes = [
      field,
      others.length > 0 ? `by ${others.map((it) => it.key).join(', ')}` : '',
      names.length > limit ? `(the first ${limit})` : '',
    ];
    const body = along
      ? panels(label, along, names.slice(0, limit), marks)
      : bars(label, marks.slice(0, limit));
    return figure(titleOf(field), body, notes.join(' '));
  });
}

function tickFormatFor(marks: readonly Mark[]): string | undefined {
  return marks.some((it) => it.high >= 10_000) ? '~s' : undefined;
}

/** No two lines in a panel share a colour. */
function panels(
  label: string,
  along: Axis,
  names: readonly string[],
  all: readonly Mark[],
): Html[] {
  const top = all.reduce((most, it) => Math.max(most, it.high), 0);
  return Array.from({ length: Math.ceil(names.length / SERIES) }, (_, panel) => {
    const shown = names.slice(SERIES * panel, SERIES * (panel + 1));
    const marks = all.filter((it) => shown.includes(it.name));
    const { color, legend } = series(shown);
    const plot = chart(`${label} against ${along.key}`, {
      height: 240,
      marginLeft: 50,
      marginBottom: 36,
      color,
      x: { type: 'point', label: along.key, domain: along.values.map(showSetting), padding: 0.2 },
      y: { label, grid: true, zero: true, nice: true, tickFormat: tickFormatFor(all) },
      marks: [
        Plot.ruleY([0, top], { strokeOpacity: (it) => (it === 0 ? 0.4 : 0) }),
        Plot.line(marks, { x: 'step', y: 'mean', stroke: 'name', strokeWidth: 2 }),
        Plot.ruleX(
          marks.filter((it) => it.high > it.low),
          { x: 'step', y1: 'low', y2: 'high', stroke: 'name', marker: 'tick' },
        ),
        Plot.dot(marks, { x: 'step', y: 'mean', fill: 'name', r: 3.5, title: 'title' }),
      ],
    });
    return html`${names.length > 1 ? legend : ''}${plot}`;
  });
}

function bars(label: string, marks: readonly Mark[]): Html {
  const widest = (key: 'name' | 'text'): number =>
    16 + CHARACTER_WIDTH * Math.max(...marks.map((it) => it[key].length));
  return chart(label, {
    ...barsFor(marks.length, label),
    marginLeft: Math.min(280, widest('name')),
    marginRight: widest('text'),
    x: { label, grid: true, tickFormat: tickFormatFor(marks) },
    y: { type: 'band', label: null, domain: marks.map((it) => it.name) },
    marks: [
      Plot.barX(marks, { y: 'name', x: 'mean', fill: ACCENT, title: 'title' }),
      Plot.ruleY(
        marks.filter((it) => it.high > it.low),
        { y: 'name', x1: 'low', x2: 'high', marker: 'tick' },
      ),
      Plot.text(marks, { y: 'name', x: 'high', text: 'text', textAnchor: 'start', dx: 4 }),
    ],
  });
}
