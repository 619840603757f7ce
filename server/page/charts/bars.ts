/** Bars are drawn in percentages and labelled in HTML, so they fit any width and their text never shrinks. */
import { element, html, rounded, type Html } from '../html';
import { legend, seriesClass } from './series';

export interface Bar {
  value: number;
  /** The value with its unit. */
  text: string;
  /** Is shown more faintly, after the text. */
  aside?: string;
  range?: [low: number, high: number];
}

export interface BarRow {
  label: string;
  /** One for each series. */
  bars: (Bar | undefined)[];
}

/** Every bar is on one scale, which starts at zero. */
export function barChart(rows: readonly BarRow[], seriesNames: readonly string[] = []): Html {
  const ends = rows.flatMap(({ bars }) => bars.map((bar) => bar?.range?.[1] ?? bar?.value ?? 0));
  const top = Math.max(0, ...ends) || 1;
  const along = (value: number): string => `${rounded((100 * Math.max(0, value)) / top)}%`;
  const whisker = ([low, high]: [number, number]): Html[] => [
    element('line', { x1: along(low), x2: along(high), y1: '50%', y2: '50%' }),
    ...[low, high].map((end) =>
      element('line', { x1: along(end), x2: along(end), y1: '20%', y2: '80%' }),
    ),
  ];
  const draw = (bar: Bar | undefined, series: number): Html[] => [
    element(
      'svg',
      { class: seriesClass(series), 'aria-hidden': 'true' },
      bar && element('rect', { width: along(bar.value), height: '100%', rx: 2 }),
      bar?.range && bar.range[0] < bar.range[1] ? whisker(bar.range) : undefined,
    ),
    element(
      'span',
      { class: bar ? 'value' : 'value absent', title: seriesNames.at(series) },
      bar?.text ?? 'none',
    ),
    element('span', { class: 'aside' }, bar?.aside),
  ];
  const drawn = rows.map(
    ({ label, bars }) =>
      html`<div class="bar-row">
        <span class="label">${label}</span>
        <div>${bars.map(draw)}</div>
      </div>`,
  );
  return html`${legend(seriesNames)}
    <div class="bars">${drawn}</div>`;
}
