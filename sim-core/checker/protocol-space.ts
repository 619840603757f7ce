import type { FailureKind } from '../model/halt';
import type { TraceStep } from '../model/trace-step';
import { type Batch, decodeMove, NO_MOVE } from './batch';
import { OutcomeField } from './outcomes';

import { Expander } from './expander';
import type { Memo } from './memo';
import { FAILURES } from './model';
import { pack, type Packing, unpack } from './packing';
import type { Findings, StateSpace, Successor } from './state-space';
import type { Outcome, Stimulus } from './stepper';
import { describeStimulus, stimuliOf } from './stimuli';
import type { Crew } from './threads/crew';
import { SharedRounds } from './threads/shared-rounds';
import { allocateVectors, type Vectors } from './vectors';

const STATES_PER_ROUND = 1 << 16;
/** A state's successors, their size and their images multiply. Beyond this product, rounds shrink to stay brief. */
const USUAL_WORK = 8192;

/** A step that changes the state and does not fail. */
export interface Transition {
  /** For `describe`. */
  label: number;
  /** The channel that it takes a message from, or else the unit that moves. */
  slot: number;
  /** Which of the unit's moves it is. For a channel, 0 is the oldest message. */
  index: number;
  vector: Int32Array;
}

/** A move that stalls, or lacks room. Only a delivery has a queue and a message. */
export interface BlockedMove {
  label: number;
  queue: number;
  message?: number;
}

/** A message that may be at the head of `queue` cannot be taken while `watched` holds more than `most`. */
export interface HeadLimit {
  queue: number;
  watched: number;
  most: number;
}

/** The states of a protocol on a small machine. */
export class ProtocolSpace implements StateSpace<TraceStep> {
  readonly statesPerRound: number;
  readonly sharedRounds?: SharedRounds;
  private readonly expander: Expander;
  private single = allocateVectors(1, 1);

  constructor(
    readonly memo: Memo,
    crew?: Crew,
  ) {
    const { tables } = memo;
    const size = Math.max(tables.width, tables.controllers);
    const share = Math.min(1, USUAL_WORK / (size ** 2 * (1 + tables.swaps.length)));
    this.statesPerRound = Math.ceil(STATES_PER_ROUND * share);
    this.expander = new Expander(tables);
    this.sharedRounds = crew && new SharedRounds(crew, tables, this.statesPerRound);
  }

  get packing(): Packing {
    return this.memo.tables.packing;
  }

  expandRange(states: Vectors, from: number, to: number): Findings {
    return this.expander.expandRange(states, from, to);
  }

  expandOne(states: Vectors, index: number): Findings | undefined {
    const { kernel, canonicaliser } = this.expander;
    const { batch } = kernel;
    batch.clear(states.stride);
    kernel.expand(states, index, index + 1);
    if (batch.skipped.length > 0) {
      const vector = new Int32Array(this.memo.tables.width);
      unpack(this.packing, states.words, index * states.stride, vector);
      return void this.memo.fill(batch.skipped[0], vector);
    }
    canonicaliser.canonicalise(batch.vectors, 0, batch.count);
    return batch;
  }

  get start(): Int32Array {
    return Int32Array.from(this.memo.tables.initial);
  }

  isDelivery({ slot }: Transition): boolean {
    return slot >= this.memo.tables.firstChannel;
  }

  /** The slots of the channels that hold a message. */
  busyChannels(vector: Int32Array): number[] {
    const slots = [];
    for (let slot = this.memo.tables.firstChannel; slot < vector.length - 1; slot++)
      if (vector[slot] !== 0) slots.push(slot);
    return slots;
  }

  transitions(vector: Int32Array): Transition[] {
    const { count, labels, vectors } = this.expand(vector);
    return Array.from({ length: count }, (_, at) => {
      const next = new Int32Array(vector.length);
      unpack(this.memo.tables.packing, vectors.words, at * vectors.stride, next);
      const { slot, index } = decodeMove(labels[at]);
      return { label: labels[at], slot, index, vector: next };
    });
  }

  canonical(vector: Int32Array): Vectors {
    const packed = this.packed(vector);
    this.expander.canonicaliser.canonicalise(packed, 0, 1);
    return packed;
  }

  /** Learns whatever the tables lack. The batch holds until the kernel is next used. */
  private expand(vector: Int32Array, onlyJudges = false): Batch {
    const { memo } = this;
    const { kernel } = this.expander;
    const { batch } = kernel;
    for (;;) {
      batch.clear(memo.tables.packing.stride);
      kernel.expand(this.packed(vector), 0, 1, onlyJudges);
      if (batch.skipped.length === 0) return batch;
      memo.fill(batch.skipped[0], vector);
    }
  }

  successors(vector: Int32Array): Successor<TraceStep>[] {
    const transitions = this.transitions(vector);
    const { failures } = this.expander.kernel.batch;
    const successors = transitions.map(({ label, vector: next }): Successor<TraceStep> => ({
      step: this.describe(vector, label),
      vector: next,
    }));
    const failing = [];
    for (let at = 0; at < failures.length; at += 3) {
      if (failures[at + 2] !== NO_MOVE)
        failing.push({
          step: this.describe(vector, failures[at + 2]),
          vector,
          failure: FAILURES[failures[at]],
        });
    }
    for (const it of successors) it.failure = this.failureIn(it.vector);
    return [...successors, ...failing];
  }

  failureIn(vector: Int32Array): FailureKind | undefined {
    const index = this.expand(vector, true).failures.at(0);
    return index === undefined ? undefined : FAILURES[index];
  }

  /** A processor's move counts only if nothing else is pending. */
  blockedMoves(vector: Int32Array): BlockedMove[] {
    const { queues, queueBySlot } = this.memo.tables;
    return (queues > 0 ? this.expand(vector, true).blocked : []).map((label) => {
      const move = decodeMove(label);
      return { label, queue: queueBySlot[move.slot], message: this.messageOf(vector, move) };
    });
  }

  headLimits(vector: Int32Array): HeadLimit[] {
    const { heads } = this.expand(vector, true);
    const { code, queueBySlot } = this.memo.tables;
    const limits = [];
    for (const { slot, outcome } of heads) {
      const start = code.words[outcome + OutcomeField.Limits];
      for (let at = start + 1; at <= start + 2 * code.words[start]; at += 2)
        limits.push({
          queue: queueBySlot[slot],
          watched: code.words[at],
          most: code.words[at + 1],
        });
    }
    return limits;
  }

  /** The labels of the steps from a state that fail. */
  failingMoves(vector: Int32Array): number[] {
    return this.expand(vector).failures.filter((label, at) => at % 3 === 2 && label !== NO_MOVE);
  }

  /** The id of the message that a move delivers, if it delivers one. */
  messageOf(
    vector: Int32Array,
    { slot, index }: Pick<Transition, 'slot' | 'index'>,
  ): number | undefined {
    const { firstChannel, rows, positions } = this.memo.tables;
    return slot < firstChannel
      ? undefined
      : rows[slot].words[2 * (vector[slot] * positions + index)];
  }

  outcomeOf(vector: Int32Array, label: number): Outcome {
    const { unitSlot, stimulus } = this.stimulusOf(vector, label);
    return this.memo.outcomesAt(vector, unitSlot, stimulus)[decodeMove(label).choice];
  }

  private stimulusOf(vector: Int32Array, label: number): { unitSlot: number; stimulus: Stimulus } {
    const { catalogue, shape } = this.memo;
    const { slot, index } = decodeMove(label);
    const message = this.messageOf(vector, { slot, index });
    if (message === undefined)
      return {
        unitSlot: slot,
        stimulus: stimuliOf(shape, catalogue.unit(slot, vector[slot]))[index],
      };
    const packet = catalogue.packet(message);
    return { unitSlot: shape.unitSlot(packet.block, packet.to), stimulus: { packet } };
  }

  private packed(vector: Int32Array): Vectors {
    const { packing } = this.memo.tables;
    if (this.single.stride !== packing.stride) this.single = allocateVectors(packing.stride, 1);
    pack(packing, vector, this.single.words, 0);
    return this.single;
  }

  /** In an `Unordered` channel, `passing` counts in the checker's own order. See `Retracing`. */
  describe(vector: Int32Array, label: number): TraceStep {
    const { catalogue, shape } = this.memo;
    const { slot, index, choice } = decodeMove(label);
    const { unitSlot, stimulus } = this.stimulusOf(vector, label);
    const passing =
      'packet' in stimulus
        ? catalogue.deliverable(slot, catalogue.channel(slot, vector[slot]))[index]
        : 0;
    const choices = choice > 0 ? this.outcomeOf(vector, label).choices : [];
    return {
      ...describeStimulus(shape, catalogue.unit(unitSlot, vector[unitSlot]).block, stimulus),
      ...(passing > 0 && { passing }),
      ...(choices.length > 0 && { choices: choices.map((it) => it.value) }),
    };
  }
}
