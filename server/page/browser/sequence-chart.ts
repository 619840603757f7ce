import { element, html, rounded, type Html } from '../html';
import type { LinkedArrow } from '../sequence';
import { whenWidthChanges } from './resizing';
import { keepScrollPosition, recall, remember } from './saved-view';

const MAX_ARROWS = 150;
const MIN_LANE = 76;
const MAX_LANE = 330;
const ROW = 16;
const HEADING_HEIGHT = 36;
/** Of the fixed-width font, as sequence.css sets it. */
const CHARACTER = 6.65;

/** `3 node`, `3 directory` or `bus`, as the lines of a heading. */
function headingOf(lane: string): string[] {
  if (lane === 'bus') return ['Bus'];
  const [node, ...part] = lane.replace(/ node$/, '').split(' ');
  return [`Node ${node}`, ...(part.length > 0 ? [part.join(' ')] : [])];
}

/**
 * Time runs down the page in order, not to scale, so that messages which cross are seen to. The
 * headings and the times are drawings of their own, which stay in view as the arrows scroll.
 */
function draw(arrows: readonly LinkedArrow[], showsBlocks: boolean, room: number): Html {
  const lanes = [...new Set(arrows.flatMap((it) => [it.from, it.to]))].sort((a, b) =>
    a.localeCompare(b, 'en', { numeric: true }),
  );
  const labels = arrows.map(({ type, block }) => (showsBlocks ? `${type} ${block}` : type));
  const times = arrows.map(({ cycle }) => cycle?.toLocaleString('en-US') ?? '');
  const widest = (texts: string[]): number => CHARACTER * Math.max(...texts.map((it) => it.length));
  const timeWidth = arrows[0].cycle === undefined ? 0 : Math.ceil(widest([...times, 'Cycle'])) + 14;
  const leastLane = Math.max(MIN_LANE, widest(lanes.flatMap(headingOf)) + 8);
  const lane = Math.max(
    leastLane,
    Math.min(MAX_LANE, Math.floor((room - timeWidth) / lanes.length)),
  );
  const width = Math.max(lane * lanes.length, widest(labels) + 8);
  const ends = arrows.flatMap((it) => [it.sent, it.arrived ?? Infinity]).sort((a, b) => a - b);
  const height = ROW * (ends.length + 2);
  const x = (name: string): number => lane * (lanes.indexOf(name) + 0.5);
  const y = (end: number): number => ROW * (1.4 + ends.indexOf(end));

  const lines = arrows.map(({ from, to, sent, arrived = Infinity, href, place }) => {
    const [x1, y1, x2, y2] = [x(from), y(sent), x(to), y(arrived)];
    const angle = rounded((Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI);
    return element(
      'a',
      { href, tabindex: -1, 'aria-hidden': 'true' },
      element('title', {}, place),
      element('line', {
        x1,
        y1,
        x2,
        y2,
        class: arrived === Infinity ? 'arrow unfinished' : 'arrow',
      }),
      element('path', {
        d: 'M0 0 L-8 -3.5 L-8 3.5 Z',
        transform: `translate(${x2} ${y2}) rotate(${angle})`,
        class: 'head',
      }),
    );
  });
  const names = arrows.map(({ from, to, sent, href, place }, at) => {
    const length = CHARACTER * labels[at].length;
    const left = x(to) < x(from) ? x(from) - 6 - length : x(from) + 6;
    const [sender, receiver] = [from, to].map((it) => headingOf(it).join(' '));
    return element(
      'a',
      { href, 'aria-label': `${labels[at]}, from ${sender} to ${receiver}` },
      element('title', {}, place),
      element(
        'text',
        { x: Math.max(4, Math.min(left, width - length - 4)), y: y(sent) - 3 },
        labels[at],
      ),
    );
  });
  const lifelines = lanes.map((name) =>
    element('line', { x1: x(name), x2: x(name), y2: height, class: 'lifeline' }),
  );
  const headings = lanes.map((name) =>
    headingOf(name).map((text, row, { length }) =>
      element('text', { x: x(name), y: 29 - 7 * length + 14 * row }, text),
    ),
  );
  const time = (text: string, level: number): Html =>
    element('text', { x: timeWidth - 7, y: level }, text);
  return html`<div class="chart">
    ${element('svg', { class: 'corner', width: timeWidth, height: HEADING_HEIGHT }, timeWidth > 0 ? time('Cycle', 22) : '')}
    ${element('svg', { class: 'lanes', width, height: HEADING_HEIGHT }, headings)}
    ${element(
      'svg',
      { class: 'times', width: timeWidth, height },
      arrows.map(({ sent }, at) => time(times[at], y(sent) - 3)),
    )}
    ${element('svg', { class: 'arrows', width, height }, lifelines, lines, names)}
  </div>`;
}

export function attachSequenceChart(root: HTMLElement): void {
  const key = `sequence ${root.dataset.key}`;
  const arrows = JSON.parse(root.querySelector('script')?.textContent ?? '[]') as LinkedArrow[];
  const [canvas] = root.querySelectorAll('.canvas');
  const controls = [...root.querySelectorAll<HTMLInputElement>('select, input')];
  const [block, from, to] = controls;
  const redraw = (): void => {
    const chosen = arrows.filter((arrow, at) => {
      const time = arrow.cycle ?? at;
      return (
        (block.value === '' || arrow.block === block.value) &&
        time >= Number(from.value) &&
        (to.value === '' || time <= Number(to.value))
      );
    });
    canvas.innerHTML =
      chosen.length > 0
        ? draw(chosen.slice(0, MAX_ARROWS), block.value === '', canvas.clientWidth).text
        : '<p class="note">No recorded message matches.</p>';
    const total = chosen.length.toLocaleString('en-US');
    root
      .querySelector('output')
      ?.replaceChildren(
        chosen.length > MAX_ARROWS
          ? `Showing the first ${MAX_ARROWS} of ${total}.`
          : `Showing ${total}.`,
      );
  };
  recall<string[]>(key)?.forEach((value, at) => (controls[at].value = value));
  root.addEventListener('input', () => {
    remember(
      key,
      controls.map((control) => control.value),
    );
    redraw();
    canvas.scrollTo(0, 0);
  });
  whenWidthChanges(root, redraw);
  keepScrollPosition(canvas, `${key} scroll`);
}
