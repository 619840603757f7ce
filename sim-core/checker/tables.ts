import { capacityOf } from '../../compiler/ir/demand';
import { uses } from '../../compiler/ir/flow';
import { Consistency, keepsDefaultInvariant, type Statement } from '../../compiler/ir/program';
import { asks, statementsReachedFrom, subexpressionsOf } from '../../compiler/ir/walk';
import { allocateWords } from '../engine/table';
import { emptyMemoTable } from './memo-table';
import { type Packing, packingFor } from './packing';
import type { Shape } from './shape';
import type { Swap } from './symmetry/swaps';

/** Each unit's row. The masks have a bit for each node. */
export enum UnitField {
  Stalled,
  Valid,
  /** With `Valid`, this tells all four tags apart. */
  WritableOrBusy,
  /** Where its processors' moves start in `code`: a count, then the address of each outcome. 0 until known. */
  Moves,
  /** Equal for units that the invariants cannot tell apart, but for their tags. */
  Sight,
  Words,
}

/** A value's record. `Images` has the address of its image under each swap. A mark for each member follows them. */
export enum ValueField {
  Slot,
  Id,
  Images,
}

export const OVERFULL = -1;

/** A growing array that other threads can read. */
class Column {
  words = allocateWords(64, true);
  length = 0;

  /** Returns where they start. */
  push(...values: number[]): number {
    const start = this.length;
    if ((this.length += values.length) > this.words.length) {
      const larger = allocateWords(2 * this.length, true);
      larger.set(this.words);
      this.words = larger;
    }
    for (let at = 0; at < values.length; at++) this.words[start + at] = values[at];
    return start;
  }
}

/**
 * All that expanding a state needs, as numbers. Each slot numbers its own units or channel contents,
 * and a channel's 0 is the empty one.
 */
export class Tables {
  readonly width: number;
  readonly unitSlots: number;
  readonly firstChannel: number;
  readonly unitsPerBlock: number;
  /** For each unit, as `Shape.sharedSlotsOf`. */
  readonly sharedSlots: number[][];
  /** How many of those each unit has. */
  readonly sharedCount: number;
  readonly ledgerSlots: number[];
  /** The block of each unit, and of its ghosts and its ledger. */
  readonly blockBySlot: number[];
  /** The state that the machine starts in. */
  readonly initial: number[] = [];
  /** The most messages of one channel that may be delivered next. */
  readonly positions: number;
  /** The slot of each block's home. */
  readonly homes: number[];
  /** For each channel, the slots of the units that it may deliver to. */
  readonly readers: number[][];
  readonly checksSingleWriter: boolean;
  /** For each block, the units of which its invariants see more than the tags. Empty if there are no invariants. */
  readonly watchedSlots: number[][];
  /** For each block, the shared variables that its invariants can see. */
  readonly watchedCommons: number[][];

  readonly hasInvariants: boolean;
  /** Whether a step's outcome can depend on a choice, a shared variable or a barrier. */
  readonly needsResolving: boolean;
  /** Whether the history follows barriers, which any step may change. */
  readonly keepsPhases: boolean;
  /** No state offers more moves than this, by what is known so far. */
  mostMoves: number;
  /** How many input queues there are. 0 if no head can ever be blocked. */
  readonly queues: number;
  /** By slot, the queue that a channel feeds. */
  readonly queueBySlot: number[];
  readonly frames?: number;
  /** For each block, its home as a bit. A cache takes no frame for a block of its own. */
  readonly homeBits: number[];
  readonly consistency: Consistency;
  readonly nodes: number;
  readonly words: number;
  readonly concurrency?: number;
  /** Whether a miss may have to wait, for a frame or for the limit on concurrency. */
  readonly limitsMisses: boolean;
  readonly controllers: number;
  /** How many nodes and blocks a renaming can move. */
  readonly members: number;
  packing: Packing;
  /**
   * By slot and id. A unit's row is a `UnitField`. A channel's has, for each message that may be
   * delivered, that message and the channel without it, and then -1s.
   */
  readonly rows: Column[];
  /** The slots of each message's channel and of the unit that it is for. */
  readonly messages = new Column();
  readonly code = new Column();
  /** (unit, message) to an outcome, and (channel, message) to a longer channel. */
  readonly deliveries = emptyMemoTable();
  readonly pushes = emptyMemoTable();
  /** (a step's notes, ledger) to the next ledger, or to the complement of an index into `FAILURES`. */
  readonly ledgers = emptyMemoTable();
  /** (a pending outcome, each of its shared variables) to the real outcome. */
  readonly refinements = emptyMemoTable();
  /** (`Valid`, `WritableOrBusy`, each watched unit's `Sight`, each watched common) to 1 if the block's invariants hold. */
  readonly verdicts = emptyMemoTable();
  /** Under symmetry, each id of each slot has a `ValueField` record here. `valueAt` has its address, by slot and id. */
  readonly values = new Column();
  readonly valueAt: Column[];

  constructor(
    shape: Shape,
    readonly swaps: readonly Swap[],
    /** Whether a block may move only while all the others are as they began. */
    readonly movesOneBlock: boolean,
  ) {
    const { width, model, executable, topology } = shape;
    const { networks } = executable.program;
    [this.width, this.unitSlots, this.unitsPerBlock] = [width, shape.units, shape.unitsPerBlock];
    this.positions = Math.max(
      model.reorder + 1,
      uses(executable.program, 'Delay') || networks.some(({ isOrdered }) => !isOrdered)
        ? model.queueBound
        : 0,
    );
    const mayBlock =
      uses(executable.program, 'StallQueue') ||
      networks.some((network) => capacityOf(network, model.queueCapacity) < Infinity);
    this.queues = mayBlock ? topology.instances * topology.networks : 0;
    this.queueBySlot = [
      ...new Array<number>(shape.firstChannel).fill(-1),
      ...shape.channels.map(({ to, network }) => topology.queueAt(to, network)),
    ];
    this.frames = model.frames;
    this.words = model.words;
    this.homes = Array.from({ length: model.blocks }, (_, it) =>
      shape.unitSlot(it, shape.homeOf(it)),
    );
    this.readers = shape.channels.map(({ to }) => {
      const controller = topology.controllerOf(to);
      return this.homes.flatMap((_, block) =>
        topology.instanceOf(controller, shape.homeNodeOf(block)) === to
          ? shape.unitSlot(block, controller)
          : [],
      );
    });
    this.checksSingleWriter = keepsDefaultInvariant(executable.program);
    [this.firstChannel, this.ledgerSlots] = [shape.firstChannel, shape.ledgerSlots];
    this.homeBits = this.homes.map((_, block) => 1 << shape.homeOf(block));
    this.watchedCommons = this.homes.map((_, block) => shape.sharedSlotsAt(block));
    this.sharedSlots = Array.from({ length: shape.units }, (_, slot) => shape.sharedSlotsOf(slot));
    this.sharedCount = this.sharedSlots[0].length;
    this.blockBySlot = [
      ...this.sharedSlots.map((_, slot) => Math.floor(slot / shape.unitsPerBlock)),
      ...shape.ghostSlots.keys(),
      ...shape.ledgerSlots.keys(),
    ];
    const { invariants } = executable.program;
    const hasOuterTags = topology.kinds.some((kind) => !kind.driver && kind !== topology.home);
    const seesCaches = statementsReachedFrom(invariants.flatMap(({ body }) => body)).some(
      (statement) => readsOtherRecords(statement) || (hasOuterTags && asks(statement, 'TagAt')),
    );
    this.watchedSlots =
      invariants.length > 0
        ? this.homes.map((home, block) => (seesCaches ? shape.unitSlotsOf(block) : [home]))
        : [];
    this.hasInvariants = invariants.length > 0;
    this.keepsPhases = executable.program.consistency === Consistency.Phased;
    this.needsResolving =
      this.sharedCount > 0 ||
      this.keepsPhases ||
      executable.program.isInterleaved ||
      uses(executable.program, 'Choose') ||
      uses(executable.program, 'Predicted');
    this.mostMoves = shape.channels.length * this.positions;
    this.concurrency = model.concurrency;
    this.limitsMisses = model.concurrency !== undefined || model.frames !== undefined;
    this.members = model.nodes + (model.blocks > 1 ? model.blocks : 0);
    [this.consistency, this.nodes, this.controllers] = [
      executable.program.consistency,
      model.nodes,
      topology.activeControllers,
    ];
    this.packing = packingFor([...new Array<number>(width - 1).fill(1), shape.histories]);
    this.rows = Array.from({ length: width - 1 }, () => new Column());
    this.valueAt = this.rows.map(() => new Column());
    this.code.push(0);
  }
}

function readsOtherRecords(statement: Statement): boolean {
  return (
    asks(statement, 'StateAt') || subexpressionsOf(statement).some(({ kind }) => kind === 'remote')
  );
}
