import type { Span } from '../../compiler/source';
import type { AnalysisSettings } from '../analyses/analyses';
import type { Filter } from '../display/filter';
import type { Item } from '../display/item';
import type { MachineState } from '../engine/machine-state';
import type { Scheduler } from '../engine/scheduler';
import type { MemorySystem } from '../model/memory-system';
import type { BuiltPart, Context } from '../parts/part';
import { type Processors, processorsPart, Status } from '../parts/processors';
import { deepMerge } from '../schema/key-paths';
import type { Workload } from '../workloads/workload';
import { assemble } from './assemble';
import type { Experiment } from './experiment';
import type { PartResults } from './parts';

/** A scenario's machine, running its workload. It throws `Halt` when something goes wrong. */
export class Machine {
  readonly state: MachineState;
  readonly scheduler: Scheduler;
  /** The shared memory that the scenario's protocol keeps coherent. */
  readonly memory: MemorySystem;
  /** Each runs a protocol: the shared memory, and then any inside the nodes. */
  readonly memories: MemorySystem[];
  readonly nodes: number;
  readonly timed: boolean;
  readonly workload: Workload;
  readonly processors: Processors;
  readonly parts: readonly BuiltPart[];
  /** Gives a part, if this machine has it. */
  readonly find: Context['find'];
  readonly analysisSettings: AnalysisSettings;
  /** Where to report a failure that is no handler's fault. */
  readonly origin: Span;
  private readonly turnTakers: readonly BuiltPart[];
  private readonly data: { events: number };

  constructor(readonly experiment: Experiment) {
    const { context, openWorkload, analysisSettings } = assemble(experiment);
    const { state, wiring, isRewindable } = context;
    const parts = (this.parts = [...context.built.values()]);
    this.state = state;
    this.scheduler = context.scheduler;
    this.memory = context.memory;
    this.memories = [context.memory, ...parts.flatMap((part) => part.innerMemory ?? [])];
    this.nodes = context.nodes;
    this.timed = context.timed;
    this.processors = context.require(processorsPart);
    this.find = context.find;
    this.analysisSettings = analysisSettings;
    this.origin = parts.find((part) => part.blame)?.blame ?? context.spanOf(['workload'], 'key');
    this.turnTakers = parts.filter((part) => part.takeTurn !== undefined).reverse();
    this.data = state.keep({ events: 0 });
    this.workload = openWorkload({
      state,
      files: experiment.files,
      program: experiment.executable.program,
      isRewindable,
      unit: wiring.unit,
      preload: wiring.preload,
      wake: (node) => this.processors.wake(node, Status.Idle),
    });
    for (const part of parts) part.start?.(this.workload);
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
    for (const end = data.events + events; data.events < end;) {
      const taken = scheduler.runNext() ? 1 : this.continueFromRest(end - data.events);
      if (taken === 0) return false;
      data.events += taken;
    }
    return true;
  }

  /** What the parts have counted so far. */
  partResults(): PartResults {
    const runCycles = this.processors.finishedAt;
    for (const part of this.parts) part.finish?.();
    return this.parts.map((part) => part.result?.(runCycles)).reduce(deepMerge, {}) as PartResults;
  }

  /** The parts' lines in one of the debugger's views. */
  partItems(view: keyof Required<BuiltPart>['views'], filter: Filter): Item[] {
    return this.parts.flatMap((part) => part.views?.[view]?.(filter) ?? []);
  }

  /** Returns how many turns were taken, each of which counts as an event. */
  private continueFromRest(most: number): number {
    const { turnTakers } = this;
    const taken = turnTakers.length === 1 ? this.processors.takeTraceTurns(most) : 0;
    if (taken > 0) return taken;
    for (let at = 0; at < turnTakers.length; at++) if (turnTakers[at].takeTurn?.()) return 1;
    const deadlock = this.processors.findDeadlock(
      this.parts.map((part) => part.jam?.()).find(Boolean),
    );
    if (deadlock) throw deadlock;
    return 0;
  }
}
