import { element, rounded, type Attributes, type Content, type Html } from '../html';
import type { Link } from '../sources';
import {
  CAPTION_HEIGHT,
  LOOP_MARK,
  NAME_HEIGHT,
  type Box,
  type Layout,
  type PlacedEdge,
  type PlacedVertex,
} from './geometry';
import type { Caption, Vertex } from './graph';

/** A layout as SVG. Its colours come from the page's style. */
export function draw({ width, height, vertices, edges }: Layout, focus?: Vertex): Html {
  const size = { width: Math.ceil(width), height: Math.ceil(height) };
  return element(
    'svg',
    { ...size, viewBox: `0 0 ${size.width} ${size.height}` },
    edges.map(arrow),
    edges.map(label),
    vertices.map((placed) => vertexBox(placed, placed.vertex === focus)),
  );
}

function ends({ edge }: PlacedEdge): Attributes {
  return { 'data-from': edge.from.name, 'data-to': edge.to.name };
}

function arrow(placed: PlacedEdge): Html {
  const { base, tip } = placed.arrowhead;
  const thickness = 1.1 + 2.2 * Math.sqrt(placed.edge.weight ?? 0);
  const spread = (2.6 + thickness * 0.7) / (Math.hypot(tip.x - base.x, tip.y - base.y) || 1);
  const [dx, dy] = [spread * (base.y - tip.y), spread * (tip.x - base.x)];
  const corners = [tip.x, tip.y, base.x + dx, base.y + dy, base.x - dx, base.y - dy];
  return element(
    'g',
    { class: 'edge', ...ends(placed) },
    element('path', { d: placed.path, 'stroke-width': thickness }),
    element('polygon', { points: corners.map(rounded).join(' ') }),
  );
}

function label(placed: PlacedEdge): Html {
  const { label: box, edge } = placed;
  const journey = `from ${edge.from.name} to ${edge.to.name}`;
  return element(
    'g',
    { class: 'edge', ...ends(placed) },
    rectangle(box, 3),
    edge.captions.map((it, at) => caption(it, journey, box.x, box.y - box.height / 2 + 1, at)),
  );
}

function caption(
  { text, figure, link }: Caption,
  journey: string,
  x: number,
  top: number,
  row: number,
): Html {
  const drawn = element(
    'text',
    { class: 'caption', x, y: top + CAPTION_HEIGHT * row + 11.5 },
    text,
    figure && element('tspan', {}, ` ${figure}`),
  );
  return linkAround(link, `${text}, ${journey}`, drawn);
}

function vertexBox({ vertex, box, loops }: PlacedVertex, isFocus: boolean): Html {
  const { name, link, isInitial, isTransient } = vertex;
  const top = box.y - box.height / 2;
  const classes = [
    'vertex',
    isInitial && 'initial',
    isTransient && 'transient',
    isFocus && 'focus',
  ];
  return element(
    'g',
    { class: classes.filter(Boolean).join(' '), 'data-name': name },
    linkAround(link, name, [
      rectangle(box, 7),
      element('text', { class: 'name', x: box.x, y: top + 18 }, name),
    ]),
    loops.map((loop, at) =>
      caption(
        { ...loop, text: LOOP_MARK + loop.text },
        `staying in ${name}`,
        box.x,
        top + NAME_HEIGHT - 3,
        at,
      ),
    ),
    isFocus ? undefined : focusButton(name, box.x + box.width / 2 - 1, top + 1),
  );
}

/** The keyboard has its own way to focus, so the button is for the mouse alone. */
function focusButton(name: string, cx: number, cy: number): Html {
  return element(
    'g',
    { class: 'focus-button' },
    element('title', {}, `Focus on ${name}`),
    [8, 4, 1].map((r) => element('circle', { cx, cy, r })),
  );
}

function rectangle({ x, y, width, height }: Box, rx: number): Html {
  return element('rect', { x: x - width / 2, y: y - height / 2, width, height, rx });
}

function linkAround(link: Link | undefined, description: string, content: Content): Html {
  if (link === undefined) return element('g', {}, content);
  return element(
    'a',
    { href: link.href, 'aria-label': description },
    element('title', {}, link.place),
    content,
  );
}
