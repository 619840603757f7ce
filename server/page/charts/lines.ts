/** Marks are placed in percentages, so a chart fits any width and its text never shrinks. */
import { element, html, rounded, type Html } from '../html';
import { legend, seriesClass } from './series';

const MAX_TICKS = 5;
/** How many characters of tick labels fit along the narrowest chart, with their gaps. */
const AXIS_CHARACTERS = 42;
const LIST = new Intl.ListFormat('en-GB');

export interface Axis {
  /** What is measured, with its unit. */
  label: string;
  /** From 0 to 1 along the axis. */
  position(value: number): number;
  ticks: { value: number; text: string }[];
}

export interface Line {
  name: string;
  points: {
    x: number;
    y: number;
    range?: [low: number, high: number];
    /** A point with a tooltip is drawn as a dot. */
    tooltip?: string;
  }[];
}

/** From zero to a round number at or above `most`. Counts pass a `leastStep` of 1. */
export function linearAxis(label: string, most: number, leastStep = 0): Axis {
  const rough = Math.max((most || 1) / MAX_TICKS, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const steps = Math.max(1, Math.ceil(most / step));
  const notation = steps * step >= 10_000 ? 'compact' : 'standard';
  return {
    label,
    position: (value) => Math.max(0, value) / (steps * step),
    ticks: Array.from({ length: steps + 1 }, (_, at) => ({
      value: at * step,
      text: (at * step).toLocaleString('en-US', { notation, maximumSignificantDigits: 3 }),
    })),
  };
}

/** Evenly spaced steps, whose values are their indexes. Labels are thinned so that none touch. */
export function stepAxis(label: string, steps: readonly string[]): Axis {
  const widest = Math.max(...steps.map((it) => it.length)) + 2;
  const stride = Math.ceil((steps.length * widest) / AXIS_CHARACTERS);
  return {
    label,
    position: (index) => (index + 0.5) / steps.length,
    ticks: steps
      .map((text, value) => ({ value, text }))
      .filter(({ value }) => value % stride === 0),
  };
}

/** A chart whose title says what it measures needs no label on its vertical axis. */
export function lineChart(x: Axis, y: Axis, lines: readonly Line[], { labelsY = true } = {}): Html {
  const across = (value: number): number => rounded(100 * x.position(value));
  const down = (value: number): number => rounded(100 * (1 - y.position(value)));
  const grid = y.ticks.map(({ value, text }) => {
    const level = `${down(value)}%`;
    return [
      element('line', { class: 'rule', x2: '100%', y1: level, y2: level }),
      element('text', { x: -8, y: level, dy: 4, 'text-anchor': 'end' }, text),
    ];
  });
  const steps = x.ticks.map(({ value, text }) =>
    element('text', { x: `${across(value)}%`, y: '100%', dy: 19, 'text-anchor': 'middle' }, text),
  );
  const courses = lines.map(({ points }) =>
    points.map((point) => `${across(point.x)},${down(point.y)}`).join(' '),
  );
  // A line that is drawn later hides an equal one wholly.
  const coincidences = [...new Set(courses)]
    .map((course) => lines.filter((_, at) => courses[at] === course).map(({ name }) => name))
    .filter((names) => names.length > 1)
    .map((names) => html`<p class="note">The lines of ${LIST.format(names)} coincide.</p>`);
  const drawn = lines.map(({ points }, series) => {
    const marks = points.map(({ x: at, y: value, range, tooltip }) => {
      const cx = `${across(at)}%`;
      return [
        range &&
          element('line', { x1: cx, x2: cx, y1: `${down(range[0])}%`, y2: `${down(range[1])}%` }),
        tooltip &&
          element('circle', { cx, cy: `${down(value)}%`, r: 3.5 }, element('title', {}, tooltip)),
      ];
    });
    const stretched = { viewBox: '0 0 100 100', preserveAspectRatio: 'none' };
    return element(
      'g',
      { class: seriesClass(series) },
      element('svg', stretched, element('polyline', { points: courses[series] })),
      marks,
    );
  });
  const description = `${y.label}, against ${x.label}`;
  return html`${legend(lines.map((it) => it.name))}
    <div class="lines">
      ${labelsY ? html`<p class="y-label">${y.label}</p>` : ''}
      ${element('svg', { role: 'img', 'aria-label': description }, grid, steps, drawn)}
      <p class="x-label">${x.label}</p>
    </div>
    ${coincidences}`;
}
