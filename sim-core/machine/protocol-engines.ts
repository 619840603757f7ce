import type { MemorySystem } from '../coherence/memory-system';
import { Data, Message } from '../coherence/messages';
import type { EventKind, Scheduler } from '../engine/scheduler';
import type { MachineConfig } from '../scenario/machine-schema';
import type { MachineState } from '../state/machine-state';
import { NONE } from '../state/table';
import { Channels } from './channels';
import type { Interconnect } from './interconnect';
import type { Network, NetworkFactory } from './network';

interface Engine {
  freeAt: number;
  /** The inbox: events that arrived while the engine was busy. */
  first: number;
  last: number;
}

/**
 * `timing: timed`. Each node has one engine that runs its cache's and its directory's handlers, one
 * step at a time. A step takes effect when it starts, and what it sends leaves when its handler ends.
 */
export class ProtocolEngines implements Interconnect {
  private readonly engines: Engine[];
  private readonly departures: Channels;
  private readonly network: Network;
  private readonly arrival: EventKind;
  private readonly departure: EventKind;
  private readonly vacancy: EventKind;
  private handlersBeforeStep = 0;
  /** In this step: the cycles that handlers have spent, and those of them in which the engine is free. */
  private spent = 0;
  private unlocked = 0;

  constructor(
    state: MachineState,
    private readonly scheduler: Scheduler,
    private readonly memory: MemorySystem,
    private readonly config: MachineConfig,
    createNetwork: NetworkFactory,
  ) {
    this.engines = state.keep(
      Array.from({ length: config.nodes }, () => ({ freeAt: 0, first: NONE, last: NONE })),
    );
    this.departures = new Channels(state, memory, 0);
    this.network = createNetwork((message) => this.arrive(message));
    this.arrival = scheduler.define((message) => this.arrive(message));
    this.departure = scheduler.define((message) => this.depart(message));
    this.vacancy = scheduler.define((node) => this.takeFromInbox(node));
  }

  missed(fault: number): void {
    this.scheduler.at(this.scheduler.now + this.config.cache.hitCycles, this.arrival, fault);
  }

  send(message: number): void {
    const { messages, controllers } = this.memory;
    const readsMemory =
      controllers.self === controllers.home && messages.data(message) !== Data.None;
    const ready = this.finishTime() + (readsMemory ? this.config.memory.latencyCycles : 0);
    // A message with no data must not slip past one that is waiting for the memory.
    this.scheduler.at(this.departures.admit(message, ready), this.departure, message);
  }

  spend(cycles: number, lockedCycles: number): void {
    this.spent += cycles;
    this.unlocked += Math.max(0, cycles - lockedCycles);
  }

  finishTime(): number {
    const handlers = this.memory.controllers.counts.total - this.handlersBeforeStep;
    return this.scheduler.now + handlers * this.config.controller.occupancyCycles + this.spent;
  }

  private depart(message: number): void {
    const from = this.memory.nodeAt(message, Message.From);
    const to = this.memory.nodeAt(message, Message.To);
    const { localCycles } = this.config.network;
    if (from !== to) this.network.inject(message, from, to);
    else if (localCycles === 0) this.arrive(message);
    else this.scheduler.at(this.scheduler.now + localCycles, this.arrival, message);
  }

  private arrive(message: number): void {
    const node = this.memory.nodeAt(message, Message.To);
    const engine = this.engines[node];
    if (engine.first !== NONE) {
      this.memory.messages.link(engine.last, message);
      engine.last = message;
    } else if (engine.freeAt > this.scheduler.now) {
      engine.first = engine.last = message;
      this.scheduler.at(engine.freeAt, this.vacancy, node);
    } else {
      this.handle(engine, message);
    }
  }

  private takeFromInbox(node: number): void {
    const engine = this.engines[node];
    const message = engine.first;
    engine.first = this.memory.messages.get(message, Message.Next);
    this.handle(engine, message);
    if (engine.first !== NONE) this.scheduler.at(engine.freeAt, this.vacancy, node);
  }

  private handle(engine: Engine, message: number): void {
    this.handlersBeforeStep = this.memory.controllers.counts.total;
    this.spent = this.unlocked = 0;
    this.memory.deliver(message);
    engine.freeAt = this.finishTime() - this.unlocked;
  }
}
