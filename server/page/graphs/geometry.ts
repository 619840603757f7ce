/** Sizes and places in pixels. Names are set in a fixed-width font, so their widths are known here. */
import type { Caption, Edge, Vertex } from './graph';

/** These agree with graphs.css. */
const NAME_CHARACTER = 7.25;
const CAPTION_CHARACTER = 6.65;
export const CAPTION_HEIGHT = 15;
export const NAME_HEIGHT = 28;
export const LOOP_MARK = '↻ ';

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** Its point is its centre. */
export type Box = Point & Size;

export interface PlacedVertex {
  vertex: Vertex;
  box: Box;
  /** Of the edge that returns to the vertex. They are listed inside its box, which saves width. */
  loops: Caption[];
}

export interface PlacedEdge {
  edge: Edge;
  /** SVG path data, from the tail to the base of the arrowhead. */
  path: string;
  arrowhead: { base: Point; tip: Point };
  label: Box;
}

export interface Layout extends Size {
  vertices: PlacedVertex[];
  edges: PlacedEdge[];
}

export function loopsAt(vertex: Vertex, edges: readonly Edge[]): Caption[] {
  return edges.find(({ from, to }) => from === vertex && to === vertex)?.captions ?? [];
}

export function labelSize(captions: readonly Caption[]): Size {
  const lengths = captions.map(
    ({ text, figure }) => text.length + (figure ? figure.length + 1 : 0),
  );
  return {
    width: CAPTION_CHARACTER * Math.max(0, ...lengths) + 6,
    height: CAPTION_HEIGHT * captions.length + 2,
  };
}

export function vertexSize({ name }: Vertex, loops: readonly Caption[]): Size {
  const width = Math.max(44, NAME_CHARACTER * name.length + 20);
  if (loops.length === 0) return { width, height: NAME_HEIGHT };
  const label = labelSize(loops);
  return {
    width: Math.max(width, label.width + CAPTION_CHARACTER * LOOP_MARK.length + 12),
    height: NAME_HEIGHT + label.height,
  };
}
