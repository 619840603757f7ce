import { hasClusters, servesEveryBlock } from '../../../compiler/ir/kinds';
import type { Shape } from '../shape';

/** Where each controller, each block and each instance goes. Those that a list leaves out stay. */
export interface Renaming {
  controllers: number[];
  blocks: number[];
  instances: number[];
}

/**
 * An exchange of two like groups of *members*, which are the nodes and then the blocks. A group is
 * one node, one block, the nodes of a cluster, or the blocks of a home. It is plain data.
 */
export interface Swap extends Renaming {
  lower: number[];
  upper: number[];
  /** Where each member goes. */
  members: number[];
}

/** The renamings that change nothing in how a machine behaves, given by the swaps of neighbours that they are all made of. */
export class Symmetry {
  readonly swaps: Swap[] = [];
  /** How many renamings there are. */
  order = 1;

  /** Where symmetry is only `assumed`, each step is tried under the swaps, and only the nodes are renamed. */
  constructor(
    private readonly shape: Shape,
    readonly basis: 'unused' | 'assumed' | 'proven',
  ) {
    if (basis !== 'unused') this.interchangeNodes();
    if (basis === 'proven') this.interchangeBlocks();
  }

  /** A node that is a block's home as well as a cache moves only with its blocks. */
  private interchangeNodes(): void {
    const { topology, model } = this.shape;
    const fixed = topology.home.driver ? Math.min(model.blocks, model.homes ?? model.nodes) : 0;
    const kind = topology.kinds.find(({ placement }) => placement === 'PerCluster');
    const clusters = groupedBy(upTo(model.nodes), (node) =>
      kind ? topology.serving(kind, node) : 0,
    );
    for (const nodes of clusters)
      this.interchange(nodes.flatMap((node) => (node < fixed ? [] : [[node]])));
    this.interchangeAlike(clusters.filter(([first]) => first >= fixed));
  }

  private interchangeBlocks(): void {
    const { shape } = this;
    const { topology, model } = shape;
    const homes = groupedBy(upTo(model.blocks), (block) => shape.homeNodeOf(block)).map((blocks) =>
      blocks.map((block) => model.nodes + block),
    );
    for (const members of homes) this.interchange(members.map((member) => [member]));
    if (!topology.home.driver) this.interchangeAlike(homes);
    else if (!hasClusters(topology))
      this.interchangeAlike(homes.map((members, node) => [node, ...members]));
  }

  private interchangeAlike(groups: number[][]): void {
    for (const alike of groupedBy(groups, ({ length }) => length)) this.interchange(alike);
  }

  private interchange(groups: number[][]): void {
    for (let at = 1; at < groups.length; at++) {
      this.swaps.push(this.swapOf(groups[at - 1], groups[at]));
      this.order *= at + 1;
    }
  }

  private swapOf(lower: number[], upper: number[]): Swap {
    const { shape } = this;
    const { topology, model } = shape;
    const members = upTo(model.nodes + model.blocks);
    lower.forEach((member, at) => ([members[member], members[upper[at]]] = [upper[at], member]));
    const blocks = members.slice(model.nodes).map((member) => member - model.nodes);

    const controllers = upTo(topology.controllers.length);
    for (const kind of topology.kinds.filter(servesEveryBlock))
      for (const node of upTo(model.nodes))
        controllers[topology.serving(kind, node)] = topology.serving(kind, members[node]);

    const instances = upTo(topology.instances);
    for (const [block, image] of blocks.entries())
      for (const [controller, moved] of controllers.entries())
        instances[topology.instanceOf(controller, shape.homeNodeOf(block))] = topology.instanceOf(
          moved,
          shape.homeNodeOf(image),
        );
    return { lower, upper, members, controllers, blocks, instances };
  }
}

function upTo(count: number): number[] {
  return [...Array(count).keys()];
}

function groupedBy<Item>(items: Item[], keyOf: (item: Item) => number): Item[][] {
  return [...new Set(items.map(keyOf))].map((key) => items.filter((item) => keyOf(item) === key));
}
