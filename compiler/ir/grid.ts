import { MY_ROW } from './types';

/** Nodes are numbered along the rows of the squarest grid that they fill. library/modules/grid.tea agrees. */
export function columnsOf(nodes: number): number {
  let columns = Math.ceil(Math.sqrt(nodes));
  while (nodes % columns !== 0) columns++;
  return columns;
}

/** The nodes on a node's bus `MY_ROW` or `MY_COLUMN`. */
export function nodesOnBus(nodes: number, node: number, bus: number): number[] {
  const columns = columnsOf(nodes);
  const column = node % columns;
  return bus === MY_ROW
    ? Array.from({ length: columns }, (_, at) => node - column + at)
    : Array.from({ length: nodes / columns }, (_, at) => column + at * columns);
}
