import type { MemorySystem } from '../coherence/memory-system';
import { Data, Message } from '../coherence/messages';
import type { Messaging } from '../messaging/messaging';
import type { EventKind, Scheduler } from '../engine/scheduler';
import type { MachineConfig } from '../scenario/machine-schema';
import type { MachineState } from '../state/machine-state';
import type { Random } from '../state/random';
import { Channels } from './channels';

/** Carries protocol messages between different nodes. */
export interface Network {
  inject(message: number, from: number, to: number): void;
}

export type NetworkFactory = (deliver: (message: number) => void) => Network;

/** Every pair of nodes is equally far apart, and messages contend only for the sender's port. */
export class UniformNetwork implements Network {
  private readonly data: { portFreeAt: Float64Array; random: Random };
  private readonly arrivals: Channels;
  private readonly arrival: EventKind;

  constructor(
    state: MachineState,
    private readonly scheduler: Scheduler,
    memory: MemorySystem,
    private readonly config: MachineConfig,
    random: Random,
    deliver: (message: number) => void,
  ) {
    this.data = state.keep({ portFreeAt: new Float64Array(config.nodes), random });
    this.arrivals = new Channels(state, memory, config.network.reorder);
    this.arrival = scheduler.define(deliver);
  }

  inject(message: number, from: number): void {
    const { latencyCycles, occupancyCycles, reorder, jitterCycles } = this.config.network;
    const { portFreeAt, random } = this.data;
    const start = Math.max(this.scheduler.now, portFreeAt[from]);
    portFreeAt[from] = start + occupancyCycles;
    let time = start + latencyCycles;
    if (reorder > 0) time = this.arrivals.admit(message, time + random.below(jitterCycles + 1));
    this.scheduler.at(time, this.arrival, message);
  }
}

/** Protocol messages travel as ordinary messages, through the nodes' network interfaces. */
export class InterfaceNetwork implements Network {
  constructor(
    private readonly memory: MemorySystem,
    private readonly messaging: Messaging,
  ) {}

  /** A word each for the type and the block, then the payload, then any data. */
  inject(message: number, from: number, to: number): void {
    const { messages } = this.memory;
    const { words, stride } = messages.table;
    const end = messages.data(message) === Data.None ? messages.bytes : stride;
    const head = [messages.get(message, Message.Event), messages.get(message, Message.Block)];
    this.messaging.carry(message, from, to, [
      ...head,
      ...words.subarray(message + Message.Payload, message + end),
    ]);
  }
}
