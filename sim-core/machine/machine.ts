import type { Span } from '../../compiler/source';
import { DirectoryCache } from '../coherence/directory-cache';
import { MemorySystem } from '../coherence/memory-system';
import { Scheduler } from '../engine/scheduler';
import type { Experiment } from '../experiment';
import { Messaging } from '../messaging/messaging';
import { isApplication } from '../scenario/application-schema';
import { cacheShape } from '../scenario/machine-schema';
import { isMessagingWorkload } from '../scenario/messaging-schema';
import { MachineState } from '../state/machine-state';
import { Random } from '../state/random';
import { createWorkload } from '../workloads/create-workload';
import { steadyWindow } from '../workloads/messaging-patterns';
import type { Workload } from '../workloads/workload';
import { explainDeadlock, explainLivelock } from './deadlock';
import { GridOfBuses } from './grid-of-buses';
import { InstantInterconnect, type Interconnect } from './interconnect';
import { InterfaceNetwork, UniformNetwork, type Network } from './network';
import { Processors, Status } from './processors';
import { ProtocolEngines } from './protocol-engines';
import { Replay } from './replay';
import { SharedBus } from './shared-bus';

enum Stream {
  Workload,
  Network,
  Interface,
  Protocol,
  Directory,
}

/** Far more than the busiest miss needs: a write to a block that 1,024 nodes share takes 2,050. */
const MAX_MESSAGES_WITHOUT_PROGRESS = 1_000_000;

/** A scenario's machine, running its workload. It throws `Halt` when something goes wrong. */
export class Machine {
  readonly state = new MachineState();
  readonly scheduler = new Scheduler(this.state);
  readonly timed: boolean;
  /** The shared memory that the scenario's protocol keeps coherent. */
  readonly memory: MemorySystem;
  /** Present under a bus protocol. */
  readonly bus?: SharedBus;
  /** Present when the nodes have network interfaces. */
  readonly messaging?: Messaging;
  /** Present when the run follows a counterexample. */
  readonly replay?: Replay;
  readonly workload: Workload;
  readonly processors: Processors;
  private readonly interconnect: Interconnect;
  private deliverCarried?: (message: number) => void;
  private readonly data = this.state.keep({ events: 0, sentSinceProgress: 0 });

  constructor(readonly experiment: Experiment) {
    const { state, scheduler } = this;
    const { scenario, executable, files } = experiment;
    const { machine: config, seed, timing, workload } = scenario.settings;
    this.timed = timing === 'timed';
    this.memory = this.buildMemory();
    this.messaging = this.buildMessaging();
    if (workload.kind === 'counterexample') {
      this.interconnect = this.replay = new Replay(this, workload);
    } else if (executable.program.organisation === 'bus') {
      this.interconnect = this.bus = new SharedBus(
        state,
        scheduler,
        this.memory,
        config,
        this.timed,
      );
    } else if (this.timed && executable.program.organisation === 'grid') {
      this.interconnect = new GridOfBuses(state, scheduler, this.memory, config);
    } else if (this.timed) {
      this.interconnect = new ProtocolEngines(state, scheduler, this.memory, config, (deliver) =>
        this.buildNetwork(deliver),
      );
    } else {
      this.interconnect = new InstantInterconnect(scheduler, this.memory);
    }
    this.workload =
      this.replay ??
      createWorkload(scenario, {
        state,
        files,
        memory: this.memory,
        isRewindable: experiment.isRewindable === true,
        takeMessage: (node) => this.messaging?.takeMessage(node) ?? { from: node, words: [] },
        random: new Random(seed, Stream.Workload),
        wake: (node) => this.processors.wake(node),
      });
    this.processors = new Processors(this, config);
  }

  /** Each runs a protocol: the shared memory, and then the nodes' buses. */
  get memories(): MemorySystem[] {
    return this.messaging ? [this.memory, this.messaging.context.memory] : [this.memory];
  }

  /** Where to report a failure that is no handler's fault. */
  get origin(): Span {
    const { origins, settings } = this.experiment.scenario;
    return origins.spanAt(settings.machine.ni ? ['machine', 'ni'] : ['workload'], 'key');
  }

  /** An atomic run has no clock. */
  get cycle(): number | undefined {
    return this.timed ? this.scheduler.now : undefined;
  }

  /** How many events have run. */
  get events(): number {
    return this.data.events;
  }

  /** Runs up to so many events, and says whether there are more. */
  advance(events: number): boolean {
    const { data, scheduler } = this;
    for (const end = data.events + events; data.events < end; data.events++) {
      if (!scheduler.runNext() && !this.continueFromRest()) return false;
    }
    return true;
  }

  /** Nothing is in flight, so a processor that still waits will wait for ever. */
  private continueFromRest(): boolean {
    const { processors } = this;
    if (this.replay ? this.replay.takeStep() : !this.timed && processors.takeTurn()) return true;
    if (processors.all.some((it) => it.status !== Status.Finished && it.status !== Status.Ready)) {
      throw explainDeadlock(this);
    }
    return false;
  }

  private buildMemory(): MemorySystem {
    const { data, experiment } = this;
    const { machine: config, seed } = experiment.scenario.settings;
    const cache = cacheShape(config);
    const choices = this.state.keep(new Random(seed, Stream.Protocol));
    const { entries } = config.directory;
    return new MemorySystem(
      this.state,
      experiment.executable,
      {
        ...config,
        cacheOf: () => cache,
        directoryFor: (all) =>
          entries === undefined
            ? undefined
            : new DirectoryCache(
                this.state,
                all,
                { ...config.directory, entries },
                new Random(seed, Stream.Directory),
              ),
      },
      {
        missed: (fault) => this.interconnect.missed(fault),
        send: (message) => {
          if (++data.sentSinceProgress > MAX_MESSAGES_WITHOUT_PROGRESS)
            throw explainLivelock(this, message);
          this.interconnect.send?.(message);
        },
        completed: (node, value) => {
          data.sentSinceProgress = 0;
          this.processors.completeMiss(node, value, this.interconnect.finishTime());
        },
        operating: (node, change, answer) => {
          data.sentSinceProgress = 0;
          this.processors.countOperation(node, change, this.interconnect.finishTime(), answer);
        },
        spend: (node, cycles, lockedCycles) => {
          if (lockedCycles !== undefined) this.processors.trap(node, cycles);
          this.interconnect.spend?.(cycles, lockedCycles ?? cycles);
        },
        choose: (count) => this.replay?.choose(count) ?? choices.below(count),
        bus: {
          transacted: (transfer, _requester, supplier, words) =>
            this.bus?.transacted(transfer, supplier, words),
        },
      },
    );
  }

  private buildMessaging(): Messaging | undefined {
    const { state, scheduler } = this;
    const { scenario, interfaces } = this.experiment;
    const { machine, workload, seed } = scenario.settings;
    if (interfaces === undefined) return undefined;
    return new Messaging({
      ...interfaces,
      state,
      scheduler,
      machine,
      random: new Random(seed, Stream.Interface),
      window: isMessagingWorkload(workload) ? steadyWindow(workload, interfaces.ni) : undefined,
      isLocal: workload.kind === 'local-queue',
      keepsMessages: isApplication(workload),
      released: (node) => this.processors.release(node),
      carried: (message) => this.deliverCarried?.(message),
    });
  }

  private buildNetwork(deliver: (message: number) => void): Network {
    const { state, scheduler, memory, messaging } = this;
    const { machine, seed } = this.experiment.scenario.settings;
    if (messaging?.options.carriesProtocol !== true) {
      return new UniformNetwork(
        state,
        scheduler,
        memory,
        machine,
        new Random(seed, Stream.Network),
        deliver,
      );
    }
    this.deliverCarried = deliver;
    return new InterfaceNetwork(memory, messaging);
  }
}
