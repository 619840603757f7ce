import {
  labelSize,
  loopsAt,
  vertexSize,
  type Box,
  type Layout,
  type PlacedEdge,
  type PlacedVertex,
} from './geometry';
import type { Edge, Vertex } from './graph';

const MARGIN = 10;
const TRUNK_X = MARGIN + 20;
const BEND = 8;
const ARROWHEAD = 8;
/** The least length of line on each side of a label. */
const LEAD = 22;
const GAP = 10;

/**
 * One vertex with its neighbours, a row for each edge. The edges that arrive are above the vertex,
 * and those that leave are below. It is one label and one box wide, however many edges there are.
 */
export function neighbourhoodLayout(centre: Vertex, allEdges: readonly Edge[]): Layout {
  const arriving = allEdges.filter(({ from, to }) => to === centre && from !== centre);
  const leaving = allEdges.filter(({ from, to }) => from === centre && to !== centre);
  const labelWidth = Math.max(
    0,
    ...[...arriving, ...leaving].map((it) => labelSize(it.captions).width),
  );
  const neighbourLeft = TRUNK_X + 2 * LEAD + labelWidth;
  const vertices: PlacedVertex[] = [];
  let bottom = MARGIN;

  function addRow(edge: Edge, neighbour: Vertex): Box {
    const [size, label] = [vertexSize(neighbour, []), labelSize(edge.captions)];
    const height = Math.max(size.height, label.height);
    const y = bottom + height / 2;
    bottom += height + GAP;
    vertices.push({
      vertex: neighbour,
      box: { ...size, x: neighbourLeft + size.width / 2, y },
      loops: [],
    });
    return { ...label, x: TRUNK_X + LEAD + labelWidth / 2, y };
  }

  const arrivingLabels = arriving.map((edge) => addRow(edge, edge.from));
  const loops = loopsAt(centre, allEdges);
  const size = vertexSize(centre, loops);
  const top = bottom + (arriving.length > 0 ? GAP : 0);
  const foot = top + size.height;
  vertices.push({
    vertex: centre,
    box: { ...size, x: MARGIN + size.width / 2, y: top + size.height / 2 },
    loops,
  });
  bottom = foot + (leaving.length > 0 ? 2 * GAP : GAP);
  const leavingLabels = leaving.map((edge) => addRow(edge, edge.to));

  const edges = [
    ...arrivingLabels.map((label, at): PlacedEdge => ({
      edge: arriving[at],
      label,
      path: `M${neighbourLeft} ${label.y} H${TRUNK_X + BEND} q${-BEND} 0 ${-BEND} ${BEND} V${top - ARROWHEAD}`,
      arrowhead: { base: { x: TRUNK_X, y: top - ARROWHEAD }, tip: { x: TRUNK_X, y: top } },
    })),
    ...leavingLabels.map((label, at): PlacedEdge => ({
      edge: leaving[at],
      label,
      path: `M${TRUNK_X} ${foot} V${label.y - BEND} q0 ${BEND} ${BEND} ${BEND} H${neighbourLeft - ARROWHEAD}`,
      arrowhead: {
        base: { x: neighbourLeft - ARROWHEAD, y: label.y },
        tip: { x: neighbourLeft, y: label.y },
      },
    })),
  ];
  const right = Math.max(...vertices.map(({ box }) => box.x + box.width / 2));
  return { width: right + MARGIN, height: bottom - GAP + MARGIN, vertices, edges };
}
