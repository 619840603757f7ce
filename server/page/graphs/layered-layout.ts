import type { Graph as GraphvizGraph, Viz } from '@viz-js/viz';
import { rounded } from '../html';
import {
  labelSize,
  loopsAt,
  vertexSize,
  type Box,
  type Layout,
  type PlacedEdge,
  type Point,
  type Size,
} from './geometry';
import { joinedTo, type Edge, type Graph, type Vertex } from './graph';

const POINTS_PER_INCH = 72;
const GAP = 10;
const MARGIN = 10;
/** Graphviz spreads rows out unpredictably, so several are tried. A large graph takes too long for that. */
const ROW_WIDTHS = [600, 420, 360, 320, 290, 260, 230, 200, 170, 140];
const LARGE_GRAPH = { edges: 40, rowWidths: [600, 260] };
/** What a 500 px column shows at the smallest legible scale. */
const COLUMN_WIDTH = 490;
/** Where nothing fits the column, a layout may grow this much taller to be a pixel narrower. */
const HEIGHT_PER_WIDTH = 6;

/** An edge's label is a node of its own to Graphviz, so that the edge runs through it. */
type Item = Vertex | Edge;

type GraphvizEdge = NonNullable<GraphvizGraph['edges']>[number];

/** The part of Graphviz's `json0` output that is read. */
interface Placement {
  bb: string;
  objects: { name: string; pos: string }[];
  edges?: { id: string; pos: string }[];
}

/** A layout for a wide page, and then, if that would not fit a side column, one that fits it better. */
export function layeredLayouts(viz: Viz, graph: Graph): Layout[] {
  const layouts: Layout[] = [];
  const isLarge = graph.edges.length > LARGE_GRAPH.edges;
  for (const rowWidth of isLarge ? LARGE_GRAPH.rowWidths : ROW_WIDTHS) {
    layouts.push(layeredLayout(viz, graph, rowWidth));
    if (layouts[layouts.length - 1].width <= COLUMN_WIDTH) break;
  }
  const cost = ({ width, height }: Layout): number =>
    Math.max(width, COLUMN_WIDTH) + (width > COLUMN_WIDTH ? height / HEIGHT_PER_WIDTH : 0);
  const narrow = layouts.reduce((best, it) => (cost(it) < cost(best) ? it : best));
  return narrow === layouts[0] ? [narrow] : [layouts[0], narrow];
}

/**
 * Lays a graph out from the top down. Boxes and labels move to lower rows rather than make a row
 * wider than `rowWidth`. Graphviz is given only numbers, never a user's text.
 */
function layeredLayout(viz: Viz, graph: Graph, rowWidth: number): Layout {
  const vertices = inOrderOfDistance(graph);
  const edges = graph.edges.filter(({ from, to }) => from !== to);
  const sizes = new Map<Item, Size>([
    ...vertices.map((it) => [it, vertexSize(it, loopsAt(it, graph.edges))] as const),
    ...edges.map((it) => [it, labelSize(it.captions)] as const),
  ]);
  const items = [...sizes.keys()];
  const sizeOf = (item: Item): Size => sizes.get(item) ?? { width: 0, height: 0 };
  const nameOf = (item: Item): string => String(items.indexOf(item));
  const descends = ({ from, to }: Edge): boolean => vertices.indexOf(from) < vertices.indexOf(to);
  const endsOf = (edge: Edge): [upper: Vertex, lower: Vertex] =>
    descends(edge) ? [edge.from, edge.to] : [edge.to, edge.from];

  const rows = new Rows(rowWidth);
  for (const vertex of vertices) {
    const labelRows = edges
      .filter((edge) => endsOf(edge)[1] === vertex)
      .sort((a, b) => rows.of(endsOf(b)[0]) - rows.of(endsOf(a)[0]))
      .map((edge) => rows.place(edge, sizeOf(edge), rows.of(endsOf(edge)[0]) + 1));
    rows.place(vertex, sizeOf(vertex), Math.max(-1, ...labelRows) + 1);
  }

  const halves = edges.flatMap((edge, at) => {
    const [upper, lower] = endsOf(edge);
    const half = (id: string, tail: Item, head: Item, attributes: object): GraphvizEdge => ({
      tail: nameOf(tail),
      head: nameOf(head),
      attributes: { id, minlen: rows.of(head) - rows.of(tail), ...attributes },
    });
    return [
      half(`upper${at}`, upper, edge, { dir: descends(edge) ? 'none' : 'back', headport: 'n' }),
      half(`lower${at}`, edge, lower, { dir: descends(edge) ? 'forward' : 'none', tailport: 's' }),
    ];
  });
  const output = viz.renderString(
    {
      graphAttributes: { nodesep: GAP / POINTS_PER_INCH, ranksep: 0.3 },
      nodeAttributes: { shape: 'box', fixedsize: true, label: '' },
      edgeAttributes: { arrowsize: 0.7 },
      nodes: items.map((item) => ({
        name: nameOf(item),
        attributes: {
          width: sizeOf(item).width / POINTS_PER_INCH,
          height: sizeOf(item).height / POINTS_PER_INCH,
        },
      })),
      edges: halves,
    },
    { format: 'json0' },
  );

  const placement = JSON.parse(output) as Placement;
  const [, , width, height] = placement.bb.split(',').map(Number);
  const pointAt = (text: string): Point => {
    const [x, y] = text.split(',').slice(-2).map(Number);
    return { x: MARGIN + x, y: MARGIN + height - y };
  };
  const centres = new Map(placement.objects.map(({ name, pos }) => [name, pos]));
  const splines = new Map(placement.edges?.map(({ id, pos }) => [id, pos.split(' ')]));
  const boxOf = (item: Item): Box => ({
    ...pointAt(centres.get(nameOf(item)) ?? ''),
    ...sizeOf(item),
  });
  const route = (edge: Edge, at: number): PlacedEdge => {
    const parts = [`upper${at}`, `lower${at}`].map((id) => splines.get(id) ?? []);
    const isTip = (text: string): boolean => /^[se],/.test(text);
    const downwards = parts.map((part) => part.filter((it) => !isTip(it)).map(pointAt));
    const [first, second] = descends(edge)
      ? downwards
      : downwards.map((points) => points.toReversed()).reverse();
    return {
      edge,
      path: `M${curveThrough(first)} L${curveThrough(second)}`,
      arrowhead: { base: second[second.length - 1], tip: pointAt(parts.flat().find(isTip) ?? '') },
      label: boxOf(edge),
    };
  };
  return {
    width: width + 2 * MARGIN,
    height: height + 2 * MARGIN,
    vertices: vertices.map((it) => ({
      vertex: it,
      box: boxOf(it),
      loops: loopsAt(it, graph.edges),
    })),
    edges: edges.map(route),
  };
}

function inOrderOfDistance({ vertices, edges }: Graph): Vertex[] {
  const ordered = new Set<Vertex>();
  for (const start of [...vertices.filter((it) => it.isInitial), ...vertices])
    if (!ordered.has(start)) for (const vertex of joinedTo(start, edges)) ordered.add(vertex);
  return [...ordered];
}

function curveThrough(points: readonly Point[]): string {
  const [start, ...controls] = points.map(({ x, y }) => `${rounded(x)} ${rounded(y)}`);
  return `${start} C${controls.join(' ')}`;
}

/** Puts each item in the first row that has room for it. */
class Rows {
  private readonly used: number[] = [];
  private readonly rows = new Map<Item, number>();

  constructor(private readonly width: number) {}

  of(item: Item): number {
    return this.rows.get(item) ?? 0;
  }

  place(item: Item, { width }: Size, firstRow: number): number {
    let row = firstRow;
    while (row < this.used.length && this.used[row] + width > this.width) row++;
    this.used[row] = (this.used.at(row) ?? 0) + width + GAP;
    this.rows.set(item, row);
    return row;
  }
}
