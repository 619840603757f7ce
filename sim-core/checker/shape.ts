import type { Executable } from '../../compiler/backends/javascript/generate';
import { isHierarchy } from '../../compiler/ir/kinds';
import { Consistency } from '../../compiler/ir/program';
import { declaresAccesses } from '../../compiler/ir/storage-use';
import type { Channel, Topology } from '../../compiler/ir/topology';
import { NO_NODE } from '../../compiler/ir/types';
import { type Model, Restart } from './model';
import { phaseBits } from './phases';
import type { Renaming } from './symmetry/swaps';

/**
 * How a global state is laid out as a vector of small numbers: the units, the commons, the channels,
 * and last one slot of bits with each word's last written value. A unit is one controller's state for
 * one block; on a bus or a grid, where a step reaches several caches, it is the whole of a block's.
 */
export class Shape {
  readonly unitsPerBlock: number;
  readonly units: number;
  /** The commons: each block's ghosts and ledger, and each instance's own variables, if the protocol has them. */
  readonly ghostSlots: number[];
  readonly ledgerSlots: number[];
  readonly slotByInstance: ReadonlyMap<number, number>;
  readonly firstChannel: number;
  readonly topology: Topology;
  readonly channels: Channel[];
  readonly width: number;
  /** How many values the last slot can have. */
  readonly histories: number;
  private readonly homeInstances: number[];
  private readonly possibleChannels: Channel[];
  private readonly slotByChannel: Map<number, number>;

  /** A protocol uses few of the possible channels, so each unusual kind is left out until it is among the `needs`. */
  constructor(
    readonly model: Model,
    readonly executable: Executable,
    needs: ReadonlySet<string>,
  ) {
    const { nodes, blocks, words, homes = nodes } = model;
    const { program } = executable;
    const topology = (this.topology = executable.layout.topology);
    const isPhased = program.consistency === Consistency.Phased;
    this.unitsPerBlock = topology.isSnooped ? 1 : topology.controllers.length;
    this.histories = 2 ** (isPhased ? phaseBits(nodes, words) : blocks * words);
    const homeNodes = [...Array(Math.min(homes, blocks)).keys()];
    this.homeInstances = homeNodes.map((node) =>
      topology.instanceOf(topology.homeController(node), node),
    );

    let next = (this.units = blocks * this.unitsPerBlock);
    const slotsFor = (count: number): number[] => Array.from({ length: count }, () => next++);
    this.ghostSlots = slotsFor(program.ghosts.length > 0 ? blocks : 0);
    this.ledgerSlots = slotsFor(declaresAccesses(program) ? blocks : 0);
    const instances =
      program.controllerVariables.length > 0 ? topology.instancesFor(homeNodes) : [];
    this.slotByInstance = new Map(instances.map((instance) => [instance, next++]));
    this.firstChannel = next;

    this.possibleChannels = topology.channels(homeNodes);
    this.channels = this.possibleChannels.filter(
      (channel) => this.isUsual(channel) || needs.has(this.kindOf(channel)),
    );
    this.slotByChannel = new Map(this.channels.map(({ id }) => [id, next++]));
    this.width = next + 1;
  }

  homeNodeOf(block: number): number {
    return block % (this.model.homes ?? this.model.nodes);
  }

  homeOf(block: number): number {
    return this.topology.homeController(this.homeNodeOf(block));
  }

  unitSlot(block: number, controller: number): number {
    return block * this.unitsPerBlock + (this.unitsPerBlock === 1 ? 0 : controller);
  }

  unitSlotsOf(block: number): number[] {
    return Array.from({ length: this.unitsPerBlock }, (_, at) => block * this.unitsPerBlock + at);
  }

  /** The slots of the shared variables that a unit's handlers can reach. Every unit has as many. */
  sharedSlotsOf(unitSlot: number): number[] {
    const block = Math.floor(unitSlot / this.unitsPerBlock);
    return this.sharedSlotsAt(
      block,
      this.topology.isSnooped ? undefined : [unitSlot % this.unitsPerBlock],
    );
  }

  /** Those that some of a block's controllers can reach. By default, any. */
  sharedSlotsAt(block: number, controllers = [...this.topology.controllers.keys()]): number[] {
    return [
      ...this.ghostSlots.slice(block, block + 1),
      ...controllers.flatMap(
        (controller) =>
          this.slotByInstance.get(this.topology.instanceOf(controller, this.homeNodeOf(block))) ??
          [],
      ),
    ];
  }

  /** By slot, where a renaming moves its content. */
  slotsAfter({ controllers, blocks, instances }: Renaming): number[] {
    const moved = (instance: number): number => instances[instance] ?? instance;
    const ofBlocks = (slots: number[]): number[] => slots.map((_, block) => slots[blocks[block]]);
    return [
      ...blocks.flatMap((block) =>
        controllers.slice(0, this.unitsPerBlock).map((image) => this.unitSlot(block, image)),
      ),
      ...ofBlocks(this.ghostSlots),
      ...ofBlocks(this.ledgerSlots),
      ...[...this.slotByInstance].map(
        ([instance, slot]) => this.slotByInstance.get(moved(instance)) ?? slot,
      ),
      ...this.channels.map(({ from, to, network }) =>
        this.channelSlot(this.topology.channelBetween(moved(from), moved(to), network)),
      ),
    ];
  }

  channelSlot(id: number): number {
    const slot = this.slotByChannel.get(id);
    if (slot !== undefined) return slot;
    const [channel] = this.possibleChannels.filter((possible) => possible.id === id);
    throw new Restart(this.kindOf(channel));
  }

  /** Whether the channel in a slot belongs to an `Unordered` network. */
  isUnordered(slot: number): boolean {
    const { network } = this.channels[slot - this.firstChannel];
    return this.executable.program.networks.at(network)?.isOrdered === false;
  }

  /** A renaming of the nodes keeps each channel's kind. */
  private kindOf({ network, from, to }: Channel): string {
    const roleOf = (end: number): string =>
      this.homeInstances.includes(end) ? 'home' : String(Math.floor(end / this.topology.nodes));
    return `network ${network}, ${roleOf(from)} to ${from === to ? 'itself' : roleOf(to)}`;
  }

  /** With one network, nearly every protocol sends to and from a home. */
  private isUsual({ from, to }: Channel): boolean {
    const { homeInstances, topology } = this;
    const hasHome = homeInstances.includes(from) || homeInstances.includes(to);
    return (
      topology.networks === 1 &&
      !isHierarchy(topology) &&
      (to < NO_NODE || (from !== to && hasHome && Math.min(from, to) < topology.nodes))
    );
  }
}
