import type { Executable } from '../../../compiler/backends/javascript/generate';
import { type Direction, HEADER_WORDS } from '../../../compiler/designs/design';
import type { MachineState } from '../../engine/machine-state';
import type { Random } from '../../engine/random';
import type { Scheduler } from '../../engine/scheduler';
import { NONE } from '../../engine/table';
import { WORD_BYTES } from '../../model/addresses';
import { Entry } from '../../model/entries';
import { MemorySystem } from '../../model/memory-system';
import type { MeterWindow } from '../../workloads/messaging-patterns';
import type { Fabric } from '../networks';
import type { Jam } from '../part';
import { AccessFigures } from './designs/figures';
import { countsEntries, type DesignUse } from './designs/installation';
import { DesignSignals } from './designs/runner';
import { FlowControl } from './flow-control';
import type { InterfaceConfig } from './keys';
import { type LayerParts, MessagingLayer } from './layer';
import { isUserMessage, Ledger, type Parcel, payloadOf } from './ledger';
import { Meter } from './meter';
import { agentOf, BUS_AGENTS, BusAgent, cacheShapes } from './node/bus-agents';
import {
  MessagingCounts,
  type NodeConfig,
  type NodeContext,
  Spinners,
  type Waiting,
} from './node/context';
import { Node } from './node/node';
import { fragmentCount } from './packet';

export interface MessagingOptions {
  state: MachineState;
  scheduler: Scheduler;
  fabric: Fabric;
  machine: NodeConfig;
  ni: InterfaceConfig;
  designs: readonly DesignUse[];
  isSteppable: boolean;
  /** The bus protocol, compiled for `AGENTS_PER_NODE` caches to a node. */
  busProtocol: Executable;
  /** Present if `replacementRate` asks for chance. */
  random?: Random;
  window?: MeterWindow;
  /** Two processors on one bus stand in for nodes 0 and 1, and no device takes part. */
  isLocal: boolean;
  /** For an application, which reads what it receives. */
  keepsMessages: boolean;
  carriesProtocol: boolean;
  /** A node's send or receive is over. */
  released(node: number): void;
  /** A message given to `carry` has arrived. */
  carried(message: number): void;
}

/** Every node's bus, network interface and messaging software, and the network between them. */
export class Messaging {
  readonly context: NodeContext;
  readonly nodes: readonly Node[];
  readonly network: FlowControl;
  readonly layers: readonly MessagingLayer[];
  readonly meter: Meter;
  private readonly ledger: Ledger;
  private readonly data: { serial: number; inboxes: Parcel[][] };

  constructor(readonly options: MessagingOptions) {
    const { state, scheduler, machine, ni, designs, isSteppable, isLocal } = options;
    const waitingOn = (side: Direction): Waiting =>
      countsEntries(designs, side) ? 'noted' : ni.design === undefined ? 'buffered' : 'inside';
    this.context = {
      state,
      scheduler,
      fabric: options.fabric,
      machine,
      ni,
      memory: this.buildMemory(),
      designs,
      isSteppable,
      isLocal,
      waiting: { send: waitingOn('send'), receive: waitingOn('receive') },
      signals: new DesignSignals(),
      figures: new AccessFigures(
        state,
        designs.map(({ design }) => design),
        machine.blockBytes / WORD_BYTES,
      ),
      blockWords: machine.blockBytes / WORD_BYTES,
      entryWords: ni.messageBytes / WORD_BYTES,
      random: options.random,
      spinners: new Spinners(state, scheduler),
      counts: state.keep(new MessagingCounts()),
      queueListeners: [],
      uncachedListeners: [],
    };
    this.data = state.keep({ serial: 0, inboxes: Array.from({ length: machine.nodes }, () => []) });
    this.meter = state.keep(new Meter(options.window));
    this.ledger = new Ledger(this.context);
    this.network = new FlowControl(this.context);
    this.nodes = this.network.nodes;
    this.layers = this.nodes.flatMap((node) => {
      const agents = isLocal
        ? [BusAgent.Processor, BusAgent.SecondProcessor]
        : [BusAgent.Processor];
      const drivers = agents.map((agent) => node.addProcessor(agent));
      node.startDevice();
      return drivers.map((driver, at) =>
        this.buildLayer({
          node,
          driver,
          address: node.number + at,
          receives: at === drivers.length - 1,
        }),
      );
    });
  }

  send(
    from: number,
    to: number,
    process: number,
    bytes: number,
    words: readonly number[] = payloadOf(this.data.serial++, Math.ceil(bytes / WORD_BYTES)),
  ): void {
    this.post({ from, to, process, bytes, words, carries: NONE });
  }

  /** Takes a directory protocol's message to its node. */
  carry(message: number, from: number, to: number, words: readonly number[]): void {
    this.post({ from, to, process: 0, bytes: words.length * WORD_BYTES, words, carries: message });
  }

  receive(node: number, process: number): void {
    this.layers[node].want(process);
  }

  /** The message that the node's last `receive` waited for, if messages are kept. Its words were checked as they were read. */
  takeMessage(node: number): Pick<Parcel, 'from' | 'words'> | undefined {
    const parcel = this.data.inboxes[node].shift();
    return parcel && Object.freeze({ from: parcel.from, words: parcel.words });
  }

  /** For a machine at rest: a message that one of these nodes waits for, and that the design has left on the way. */
  jamBefore(receivers: readonly number[]): Jam | undefined {
    const stranded = receivers.map((node) => this.ledger.oldestFor(node)).find(Boolean);
    if (stranded === undefined) return undefined;
    const { from, to } = stranded;
    return {
      description: `A message from node ${from} is stuck in the interface, and node ${to} will never receive it. To see why, verify the design with the constants that it ran with.`,
      waits: [...new Set([from, to])].flatMap((node) =>
        this.nodes[node].runners
          .filter(({ side, isRunning }) => side === 'device' && isRunning)
          .map((runner) => `At node ${node}, ${runner.describeWait()}`),
      ),
    };
  }

  private post(parcel: Omit<Parcel, 'sentAt' | 'softwareCycles' | 'received'>): void {
    const { costs, messageBytes } = this.context.ni;
    const packets = fragmentCount(parcel.bytes, messageBytes);
    const softwareCycles =
      packets * costs.sendCycles +
      (packets * HEADER_WORDS + parcel.words.length) * costs.copyCyclesPerWord;
    this.layers[parcel.from].post({
      ...parcel,
      sentAt: this.context.scheduler.now,
      softwareCycles,
      received: 0,
    });
  }

  private buildMemory(): MemorySystem {
    const { state, busProtocol, machine, ni } = this.options;
    const shapes = cacheShapes(machine, ni);
    const nodeOf = (entry: number): Node => this.nodes[memory.entries.node(entry)];
    const memory: MemorySystem = new MemorySystem(
      state,
      busProtocol,
      { ...machine, busAgents: BUS_AGENTS, cacheOf: (it) => shapes[agentOf(it)] },
      {
        // A sequencer misses only while it holds the bus, so the miss is served there and then.
        missed: (fault) => memory.deliver(fault),
        bus: {
          transacted: (transfer, requester, supplier, words) =>
            nodeOf(requester).bus.transacted(transfer, requester, supplier, words),
          liveWords(entry) {
            const blockStart =
              memory.blocks.low(memory.entries.get(entry, Entry.Block)) / WORD_BYTES;
            return nodeOf(entry).caches.liveWords(
              agentOf(memory.entries.get(entry, Entry.Controller)),
              blockStart,
            );
          },
        },
      },
    );
    return memory;
  }

  private buildLayer(
    parts: Pick<LayerParts, 'node' | 'address' | 'driver' | 'receives'>,
  ): MessagingLayer {
    const { options, context } = this;
    return new MessagingLayer({
      ...parts,
      ledger: this.ledger,
      alwaysListens: options.carriesProtocol,
      released: () => options.released(parts.address),
      delivered: (parcel) => {
        this.meter.record(parcel, context.scheduler.now);
        if (!isUserMessage(parcel)) options.carried(parcel.carries);
        else if (options.keepsMessages) this.data.inboxes[parcel.to].push(parcel);
      },
      consumed: () => {
        if (context.ni.send.throttle) for (const node of this.nodes) node.changed();
      },
    });
  }
}
