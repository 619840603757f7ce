import { element, type Content, type Html } from '../html';

/** How many colours the style sheet has for series. */
export const SERIES = 6;

export function seriesClass(series: number): string {
  return `series-${series % SERIES}`;
}

/** A name with its series' colour before it. */
export function swatch(series: number, name: Content): Html {
  return element('span', { class: `swatch ${seriesClass(series)}` }, name);
}

/** One series needs no legend. */
export function legend(names: readonly string[]): Html | undefined {
  if (names.length < 2) return undefined;
  return element(
    'p',
    { class: 'legend' },
    names.map((name, series) => swatch(series, name)),
  );
}
