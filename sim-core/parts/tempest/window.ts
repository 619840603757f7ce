import type { EventKind } from '../../engine/scheduler';
import { Message } from '../../model/messages';
import { whole } from '../../schema/fields';
import { enginesPart, type Network, whyNoEngines } from '../engines';
import { type Fabric, fabricPart } from '../networks';
import { type Context, definePart, unlessSharingMemory } from '../part';

export interface WindowedNetworkResults {
  controller?: { heldMessages?: number };
}

/** The messages from one node to another. */
interface Flow {
  unacknowledged: number;
  /** They wait in the sender's memory. */
  held: { message: number; count: number }[];
}

/** Tempest's flow control: only so many messages to a node may be waiting for their handlers. */
class WindowedNetwork implements Network {
  /** By sender, and then by receiver. */
  readonly data: { flows: (Flow | undefined)[][]; heldMessages: number };
  private readonly acknowledgement: EventKind;

  constructor(
    private readonly context: Context,
    private readonly fabric: Fabric,
    private readonly size: number,
    private readonly network: Network,
  ) {
    const { nodes } = context;
    this.data = context.state.keep({
      flows: Array.from({ length: nodes }, () => []),
      heldMessages: 0,
    });
    this.acknowledgement = context.scheduler.define((pair) =>
      this.acknowledge(Math.floor(pair / nodes), pair % nodes),
    );
  }

  inject(message: number, from: number, to: number, count: number): void {
    const flow = this.flow(from, to);
    if (flow.unacknowledged < this.size) {
      flow.unacknowledged++;
      return this.network.inject(message, from, to, count);
    }
    flow.held.push({ message, count });
    this.data.heldMessages++;
  }

  consumed(message: number): void {
    const { memory, scheduler, nodes } = this.context;
    const [from, to] = [memory.nodeAt(message, Message.From), memory.nodeAt(message, Message.To)];
    if (from !== to)
      scheduler.at(
        scheduler.now + this.fabric.signalCycles(to, from),
        this.acknowledgement,
        from * nodes + to,
      );
  }

  private flow(from: number, to: number): Flow {
    return (this.data.flows[from][to] ??= { unacknowledged: 0, held: [] });
  }

  private acknowledge(from: number, to: number): void {
    const flow = this.flow(from, to);
    const next = flow.held.shift();
    if (next === undefined) flow.unacknowledged--;
    else this.network.inject(next.message, from, to, next.count);
  }
}

export const windowedNetworkPart = definePart({
  keys: [
    {
      machine: {
        network: {
          windowMessages: whole(1, 4096)
            .optional()
            .describe(
              'The flow-control window: how many protocol messages a node may have sent to one other node without an acknowledgement. By default there is no limit.',
            ),
        },
      },
    },
  ],
  fields: {
    controller: { parts: { heldMessages: 'Messages that the window held back.' } },
  },
  idleBecause: unlessSharingMemory,

  build(context, { machine: { network } }) {
    const engines = context.find(enginesPart);
    const fabric = context.find(fabricPart)?.fabric;
    if (engines?.network === undefined || fabric === undefined)
      return context.explain(whyNoEngines(context));
    if (network.windowMessages === undefined) return undefined;
    const { data } = (engines.network = new WindowedNetwork(
      context,
      fabric,
      network.windowMessages,
      engines.network,
    ));
    return {
      result: (): WindowedNetworkResults =>
        engines.hasWorked ? { controller: { heldMessages: data.heldMessages } } : {},
    };
  },

  figures: ({ controller }: WindowedNetworkResults) => [
    ['Messages held by the window', controller?.heldMessages],
  ],
});
