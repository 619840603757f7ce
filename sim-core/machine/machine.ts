import { MemorySystem } from '../coherence/memory-system';
import { Scheduler } from '../engine/scheduler';
import type { Experiment } from '../experiment';
import { cacheShape } from '../scenario/machine-schema';
import { MachineState } from '../state/machine-state';
import { Random } from '../state/random';
import { createWorkload } from '../workloads/create-workload';
import type { Workload } from '../workloads/workload';
import { explainDeadlock, explainLivelock } from './deadlock';
import { InstantInterconnect, type Interconnect } from './interconnect';
import { UniformNetwork } from './network';
import { Processors, Status } from './processors';
import { ProtocolEngines } from './protocol-engines';

enum Stream {
  Workload,
  Network,
}

/** Far more than the busiest miss needs: a write to a block that 1,024 nodes share takes 2,050. */
const MAX_MESSAGES_WITHOUT_PROGRESS = 1_000_000;

/** A scenario's machine, running its workload. It throws `Halt` when something goes wrong. */
export class Machine {
  readonly state = new MachineState();
  readonly scheduler = new Scheduler(this.state);
  readonly memory: MemorySystem;
  readonly workload: Workload;
  readonly processors: Processors;
  readonly timed: boolean;
  private readonly interconnect: Interconnect;
  private readonly data = this.state.keep({ events: 0, sentSinceProgress: 0 });

  constructor({ scenario, executable, files }: Experiment) {
    const { state, scheduler, data } = this;
    const { machine: config, seed, timing } = scenario.settings;
    this.timed = timing === 'timed';
    this.memory = new MemorySystem(
      state,
      executable,
      { ...config, ...cacheShape(config) },
      {
        missed: (fault) => this.interconnect.missed(fault),
        send: (message) => {
          if (++data.sentSinceProgress > MAX_MESSAGES_WITHOUT_PROGRESS)
            throw explainLivelock(this, message);
          this.interconnect.send(message);
        },
        completed: (node, value) => {
          data.sentSinceProgress = 0;
          this.processors.completeMiss(node, value, this.interconnect.finishTime());
        },
      },
    );
    this.interconnect = this.timed
      ? new ProtocolEngines(
          state,
          scheduler,
          this.memory,
          config,
          (deliver) =>
            new UniformNetwork(
              state,
              scheduler,
              this.memory,
              config,
              new Random(seed, Stream.Network),
              deliver,
            ),
        )
      : new InstantInterconnect(scheduler, this.memory);
    this.workload = createWorkload(scenario, {
      state,
      files,
      random: new Random(seed, Stream.Workload),
      wake: (node) => this.processors.wake(node),
    });
    this.processors = new Processors(
      state,
      scheduler,
      this.memory,
      this.workload,
      config,
      this.timed,
    );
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
    if (!this.timed && processors.takeTurn()) return true;
    if (processors.all.some((it) => it.status !== Status.Finished && it.status !== Status.Ready)) {
      throw explainDeadlock(this);
    }
    return false;
  }
}
