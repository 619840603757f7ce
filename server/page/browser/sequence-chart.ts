import type { Arrow } from '../../../sim-core/results/recording';
import { anchorOf } from '../html';

const MAX_ARROWS = 150;
const LANE = 170;
const ROW = 14;
const LEFT = 80;
const TOP = 40;

function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** `3 node`, `3 directory` or `bus`, as a heading. */
function titleOf(lane: string): string {
  return lane === 'bus' ? 'Bus' : `Node ${lane.replace(/ node$/, '')}`;
}

/** Time runs down the page in order, not to scale, so that messages which cross are seen to. */
function draw(arrows: readonly Arrow[], listing: number, showsBlocks: boolean): SVGElement {
  const lanes = [...new Set(arrows.flatMap((it) => [it.from, it.to]))].sort((a, b) =>
    a.localeCompare(b, 'en', { numeric: true }),
  );
  const ends = arrows.flatMap((it) => [it.sent, it.arrived ?? Infinity]).sort((a, b) => a - b);
  const x = (lane: string): number => LEFT + LANE / 2 + LANE * lanes.indexOf(lane);
  const y = (end: number): number => TOP + ROW * (1 + ends.indexOf(end));
  const height = TOP + ROW * (ends.length + 2);
  const marks = arrows.map(({ type, block, from, to, sent, arrived = Infinity, cycle, line }) => {
    const [x1, y1, x2, y2] = [x(from), y(sent), x(to), y(arrived)];
    const label = showsBlocks ? `${type} ${block}` : type;
    const angle = (Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI;
    return svg(
      'a',
      {
        href: `#${anchorOf(listing, line)}`,
        'aria-label': `${label}, from ${titleOf(from)} to ${titleOf(to)}`,
      },
      svg('line', { x1, y1, x2, y2, class: arrived === Infinity ? 'arrow unfinished' : 'arrow' }),
      svg('path', {
        d: 'M0 0 L-8 -3.5 L-8 3.5 Z',
        transform: `translate(${x2} ${y2}) rotate(${angle})`,
        class: 'head',
      }),
      svg(
        'text',
        { x: x1 + (x2 < x1 ? -8 : 8), y: y1 - 2, 'text-anchor': x2 < x1 ? 'end' : 'start' },
        label,
      ),
      svg(
        'text',
        { x: LEFT - 12, y: y1, 'text-anchor': 'end', class: 'time' },
        cycle?.toLocaleString('en-US') ?? '',
      ),
    );
  });
  const headings = lanes.flatMap((lane) => [
    svg('text', { x: x(lane), y: TOP - 18, 'text-anchor': 'middle', class: 'lane' }, titleOf(lane)),
    svg('line', { x1: x(lane), x2: x(lane), y1: TOP - 10, y2: height, class: 'lifeline' }),
  ]);
  return svg('svg', { width: LEFT + LANE * lanes.length, height }, ...headings, ...marks);
}

export function attachSequenceChart(root: HTMLElement): void {
  const arrows = JSON.parse(root.querySelector('script')?.textContent ?? '[]') as Arrow[];
  const [block, from, to] = root.querySelectorAll<HTMLInputElement>('select, input');
  const redraw = (): void => {
    const chosen = arrows.filter((it, at) => {
      const time = it.cycle ?? at;
      return (
        (block.value === '' || it.block === block.value) &&
        time >= Number(from.value) &&
        (to.value === '' || time <= Number(to.value))
      );
    });
    root
      .querySelector('.canvas')
      ?.replaceChildren(
        draw(chosen.slice(0, MAX_ARROWS), Number(root.dataset.listing), block.value === ''),
      );
    root
      .querySelector('output')
      ?.replaceChildren(
        chosen.length > MAX_ARROWS
          ? `The first ${MAX_ARROWS} of ${chosen.length}`
          : `${chosen.length} messages`,
      );
  };
  root.addEventListener('input', redraw);
  redraw();
}
