import type { Executable } from '../../compiler/backends/javascript/generate';
import type { Design, DesignShape, Half } from '../../compiler/designs/design';
import type { Medium } from '../../compiler/ir/kinds';
import type { Program } from '../../compiler/ir/program';
import type { ConstantValue } from '../../compiler/semantics/constants';
import type { Span } from '../../compiler/source';

import type { Filter } from '../display/filter';
import type { Item } from '../display/item';
import type { Figure } from '../display/rows';
import type { MachineState } from '../engine/machine-state';
import type { Random, Stream } from '../engine/random';
import type { Scheduler } from '../engine/scheduler';
import type { Geometry } from '../model/blocks';
import type { Explorable } from '../model/explorable';
import type { MemorySystem } from '../model/memory-system';
import type { ExplainUnread } from '../schema/consumption';
import type { Description } from '../schema/field-descriptions';
import type { KeyPath } from '../schema/key-paths';
import type { KeyTree, Merged, SettingsOf } from '../schema/key-tree';
import type { WorkloadTraits } from '../workloads/traits';
import type { Workload } from '../workloads/workload';
import type { CORE_KEYS } from './core-keys';
import type { Wiring } from './wiring';

/** What is known of a run before its machine is built. */
export interface Facts {
  timed: boolean;
  workload: WorkloadTraits;
  /** Whether some part has said that it carries the workload's messages, which spares it the default interface. */
  hasMessageDevice: boolean;
}

/** What the assembly gives to each part that it builds. */
export interface Context extends Facts, Geometry {
  state: MachineState;
  scheduler: Scheduler;
  /** The shared memory that the scenario's protocol keeps coherent. */
  memory: MemorySystem;
  medium: Medium;
  wiring: Wiring;
  /** Whether the machine may be restored to an earlier moment. */
  isRewindable: boolean;
  /** The parts that have been built so far. */
  built: ReadonlyMap<object, BuiltPart>;
  /** A part from earlier in the list, if this machine has it. */
  readonly find: <Built extends BuiltPart>(part: {
    build: (...inputs: never[]) => Built | undefined;
  }) => Built | undefined;
  /** As `find`, for a part that every machine has. */
  require<Built extends BuiltPart>(part: { build: (...inputs: never[]) => Built }): Built;
  /** A new stream of random numbers, which is kept in the machine's state. */
  random(stream: Stream): Random;
  /** The protocol that `machine.busProtocol` names, for a part that said `usesBusProtocol`. */
  busProtocol(): Program;
  /** The designs that the parts have asked for, in that order. */
  designs: readonly { design: Design; half: Half }[];
  /** Compiles a protocol in such a way that the debugger can step through it. */
  generate(program: Program, controllers: number): Executable;
  /** Where a key or an item of a list is written. */
  spanOf(path: KeyPath, part?: 'key' | 'value'): Span;
  ignored: ExplainUnread;
  /** As `ignored`, for all of this part's own keys that have no reason yet. A part that is absent returns this. */
  explain: (reason: string) => undefined;
}

/** Values that are each fine, but not together. */
export interface Conflict {
  path: KeyPath;
  message: string;
  /** Makes it a warning with this code, for a design that can be built but should not be. */
  warning?: string;
}

/** An interface design to compile. */
export interface DesignRequest {
  /** A library name, or a path from `machine.ni.design`. */
  reference: string;
  half: Half;
  shape: DesignShape;
  /** Any that the design lacks are passed over. Without these, it gets the scenario's own. */
  constants?: Record<string, ConstantValue>;
  /** Whether it is compiled at the sizes for the checker. */
  isChecked?: boolean;
  /** Why the machine cannot have the design, if it cannot. */
  refusal?: (design: Design) => string | undefined;
}

/** The places in a run's text report where a part can put paragraphs of its own. Only `--details` shows `traffic` and `time`. */
export type ReportPlace = 'opening' | 'traffic' | 'time' | 'closing';

/**
 * One kind of thing that a machine can have, with all that belongs to it. Parts meet through the
 * ports in `Wiring`, and through what earlier parts offer. See docs/architecture.md.
 */
export interface Part<Settings, Built extends BuiltPart | undefined, Results> {
  /** Its own keys first, and then those of any other part that it reads too. */
  keys: readonly KeyTree[];
  /** The meaning of each field that it adds to a result. To add to another part's group, it gives only `parts`. */
  fields?: Record<string, Description | { parts: Record<string, Description> }>;
  conflicts?: (
    settings: Settings,
    facts: Facts & { wrote: (path: KeyPath) => boolean },
  ) => Iterable<Conflict>;
  isMessageDevice?: (settings: Settings) => boolean;
  usesBusProtocol?: (settings: Settings, facts: Facts & { medium: Medium }) => boolean;
  /** The interface designs that it runs. */
  designs?: (settings: Settings, facts: Facts & { medium: Medium }) => DesignRequest[];
  /** Why nothing will reach it in this run. It is built even so, for its result fields, but consumes no setting. */
  idleBecause?: (context: Context) => string | undefined;
  /** Reads the settings that it will use, now or never, and connects itself. Gives nothing if the machine has no such part. */
  build: (context: Context, settings: Settings) => Built;
  /** Its rows in the table headed Machine. Those that are zero are left out. */
  figures?: (result: Results) => Figure[];
  report?: (result: Results, details: boolean) => Partial<Record<ReportPlace, string[][]>>;
  /** What `teapot verify` can explore of it, by name. */
  checks?: (
    settings: Settings,
    facts: Facts & { busProtocol?: Program; compileDesign: (request: DesignRequest) => Design },
  ) => Map<string, () => Explorable>;
}

/** The settings that a part with these keys may read. */
export type PartSettings<Keys extends readonly KeyTree[]> = SettingsOf<
  typeof CORE_KEYS & Merged<Keys[number]>
>;

/** A part of one machine. It has only the members that it needs. */
export interface BuiltPart {
  /** The caches on each node's own bus, where those run a protocol that the user can follow. */
  readonly innerMemory?: MemorySystem;
  /** Where to report a failure that is no handler's fault. */
  readonly blame?: Span;
  /** Whether its state depends on each access going through the caches, so that warming cannot rebuild it. */
  readonly needsEveryAccess?: boolean;
  /** Whether the debugger should offer its Parts view for this part's sake. By default it does if there is an `inspect`. */
  readonly isNotable?: boolean;
  /** Its lines in the debugger's other views. */
  readonly views?: Partial<Record<'queues' | 'network', (filter: Filter) => Item[]>>;
  /** Called once every part is built and the workload is open. */
  start?(workload: Workload): void;
  /** Called when no event is pending, on later parts first. True if it set something going. */
  takeTurn?(): boolean;
  /** What it is holding up in a deadlock, if anything. */
  jam?(): Jam | undefined;
  /** Called before any part is asked for its result. */
  finish?(): void;
  /** Its fields of the result, so far. They are merged with the other parts' at every depth. */
  result?(runCycles: number): object;
  /** Its lines under one node in the debugger's Parts view. Looking must change nothing. */
  inspect?(node: number): Item[];
}

/** A deadlock's cause that lies outside the protocol. */
export interface Jam {
  description: string;
  /** Who waits for what, a sentence each. */
  waits: string[];
}

export function definePart<
  const Keys extends readonly KeyTree[],
  Built extends BuiltPart | undefined,
  Results = object,
>(
  part: { keys: Keys } & Part<PartSettings<Keys>, Built, Results>,
): { keys: Keys } & Omit<Part<PartSettings<Keys>, Built, Results>, 'keys'> {
  return part;
}

export const NO_CLOCK = 'timing is atomic';
export const NO_SHARED_MEMORY = 'the workload shares no memory';

/** The `idleBecause` of a part that serves only loads and stores. */
export function unlessSharingMemory({ workload }: Context): string | undefined {
  return workload.sharesMemory ? undefined : NO_SHARED_MEMORY;
}

/** The conflict of a section of `machine` that the model checker knows nothing of. */
export function notInCounterexample(section: string): Conflict {
  return {
    path: ['machine', section],
    message: 'A counterexample is for the plain machine that the checker explores.',
  };
}

const MEDIA: Record<Medium, string> = {
  network: 'a network',
  bus: 'one bus',
  grid: 'a grid of buses',
};

/** A reason for a part's absence. */
export function runsOn({ memory, medium }: Pick<Context, 'memory' | 'medium'>): string {
  return `the protocol ${memory.executable.program.name} runs on ${MEDIA[medium]}`;
}
