import type { FailureKind } from '../model/halt';
import type { LedgerNote } from '../model/monitors/operation-rule';
import type { Gap } from './batch';
import { Catalogue, Numbering } from './catalogue';
import { ledgerAfter, type SharedVariables } from './commons';
import { keyOfWords } from './keys';
import { remember } from './memo-table';
import { FAILURES, Restart, UNPROVEN } from './model';
import { BEGINS_SECOND_WRITE, effectOf } from './outcomes';
import type { Shape } from './shape';
import { type Outcome, STALLS, Stepper, type Stimulus } from './stepper';
import { moveOf, stimuliOf, writesSecondWord } from './stimuli';
import type { Held } from './symmetry/orbits';
import type { Symmetry } from './symmetry/swaps';
import { Twins } from './symmetry/twins';
import { OVERFULL, Tables, UnitField } from './tables';

/** A unit takes a message in, becomes another, and sends some more. Units are known by their orbits, and messages by their events. */
export interface Delivery {
  from: number;
  to: number;
  event: number;
  sends: readonly number[];
}

/** Fills the gaps in the tables, by running each step once. */
export class Memo {
  readonly tables: Tables;
  readonly stepper: Stepper;
  readonly catalogue: Catalogue;
  /** Present if symmetry is only assumed, so that it is given up as soon as it proves unsound. */
  private readonly twins?: Twins;
  /** Every outcome of a delivery that has been learnt. */
  readonly deliveries: Delivery[] = [];
  /** By the address of its pending outcome. */
  private readonly pendingStimuli = new Map<number, Stimulus>();
  /** Most deliveries send one of a few lists of events. */
  private readonly sendings = new Numbering<number[]>(keyOfWords);
  private readonly notes = new Numbering<{ block: number; notes: LedgerNote[] }>(JSON.stringify);

  constructor(
    readonly shape: Shape,
    private readonly symmetry: Symmetry,
    movesOneBlock: boolean,
  ) {
    const { swaps, basis } = symmetry;
    this.tables = new Tables(shape, swaps, movesOneBlock);
    this.stepper = new Stepper(shape);
    const catalogue = (this.catalogue = new Catalogue(shape, this.tables));
    if (basis === 'assumed' && swaps.length > 0) this.twins = new Twins(shape, catalogue, swaps);
    this.tables.initial.push(
      ...this.stepper.initialUnits().map((unit, slot) => catalogue.unitId(slot, unit)),
      ...this.stepper
        .initialCommons()
        .map((common, at) => catalogue.commonId(shape.units + at, common)),
      ...shape.channels.map(() => 0),
      0,
    );
  }

  /** `vector` is the state that met the gap. This may change the tables' packing. */
  fill(gap: Gap, vector: Int32Array): void {
    const { tables, catalogue } = this;
    const { slot, id, detail } = gap;
    switch (gap.kind) {
      case 'moves': {
        const stimuli = stimuliOf(this.shape, catalogue.unit(slot, id));
        const outcomes = stimuli.map((stimulus) => this.learnOrPutOff(vector, slot, stimulus));
        const start = tables.code.push(outcomes.length, ...outcomes);
        const deliveries = this.shape.channels.length * tables.positions;
        tables.mostMoves = Math.max(
          tables.mostMoves,
          deliveries + tables.unitSlots * stimuli.length,
        );
        tables.rows[slot].words[id * UnitField.Words + UnitField.Moves] = start;
        return;
      }
      case 'delivery': {
        const outcome = this.learnOrPutOff(vector, slot, { packet: catalogue.packet(detail) });
        return remember(tables.deliveries, [id, detail], outcome);
      }
      case 'refinement': {
        const stimulus = this.pendingStimuli.get(detail);
        const key = [detail, ...tables.sharedSlots[slot].map((shared) => vector[shared])];
        return stimulus && remember(tables.refinements, key, this.learn(vector, slot, stimulus));
      }
      case 'push': {
        const content = [...catalogue.channel(slot, id), detail];
        const isOverfull = content.length > this.shape.model.queueBound;
        const longer = isOverfull ? OVERFULL : catalogue.channelId(slot, content);
        return remember(tables.pushes, [id, detail], longer);
      }
      case 'ledger':
        return remember(tables.ledgers, [detail, id], this.nextLedger(slot, id, detail));
      case 'verdict':
        return this.judgeInvariants(tables.blockBySlot[slot], vector);
    }
  }

  /** How a step of the unit in a slot can go, from this state. */
  outcomesAt(vector: Int32Array, slot: number, stimulus: Stimulus): Outcome[] {
    return this.outcomesOf(this.heldFor(vector, slot), stimulus);
  }

  /** A unit, and then its shared variables. */
  private heldFor(vector: Int32Array, slot: number): Held[] {
    return [slot, ...this.tables.sharedSlots[slot]].map((at) => [at, vector[at]]);
  }

  private outcomesOf([unit, ...shared]: Held[], stimulus: Stimulus): Outcome[] {
    return this.stepper.outcomes(this.catalogue.unit(...unit), this.sharedIn(shared), stimulus);
  }

  private sharedIn(held: Held[]): SharedVariables[] {
    return held
      .map((it) => this.catalogue.common(...it))
      .filter((common) => common.kind === 'variables');
  }

  /** Returns the address of the step's first outcome, which is a pending one if shared variables may bear on it. */
  private learnOrPutOff(vector: Int32Array, slot: number, stimulus: Stimulus): number {
    if (this.tables.sharedSlots[slot].length === 0) return this.learn(vector, slot, stimulus);
    const move = moveOf(this.shape, this.catalogue.unit(slot, vector[slot]), stimulus);
    const pending = this.tables.code.push(actorOf(stimulus), 0, 0, move);
    this.pendingStimuli.set(pending, stimulus);
    return pending;
  }

  private learn(vector: Int32Array, slot: number, stimulus: Stimulus): number {
    const { catalogue, tables } = this;
    const id = vector[slot];
    const unit = catalogue.unit(slot, id);
    const outcomes = this.outcomesAt(vector, slot, stimulus);
    const nexts = outcomes.map(({ failure, unit: next }) =>
      failure ? failureCode(failure) : catalogue.unitId(slot, next),
    );
    if (this.symmetry.basis === 'proven' && outcomes.some((it) => this.mayDependOnSnoopOrder(it)))
      throw new Restart(UNPROVEN);
    this.twins?.checkStep({ held: this.heldFor(vector, slot), stimulus, outcomes }, (held, twin) =>
      this.outcomesOf(held, twin),
    );
    return outcomes.reduceRight((other, outcome, at) => {
      const { notes, shared, sends, performed, limits } = outcome;
      const messages = sends.map((packet) => catalogue.packetId(packet));
      if ('packet' in stimulus && nexts[at] >= 0 && limits !== STALLS)
        this.deliveries.push({
          // Under symmetry a step is known for only one of its renamings, so renamed units count as one.
          from: catalogue.orbits.nameOf(slot, id),
          to: catalogue.orbits.nameOf(slot, nexts[at]),
          event: stimulus.packet.event,
          sends: this.sendings.values[this.sendings.idOf(sends.map(({ event }) => event))],
        });
      const sharedIds = shared.map((common, which) =>
        catalogue.commonId(tables.sharedSlots[slot][which], common),
      );
      return tables.code.push(
        actorOf(stimulus),
        nexts[at],
        effectOf(outcome) | (writesSecondWord(stimulus) ? BEGINS_SECOND_WRITE : 0),
        moveOf(this.shape, unit, stimulus),
        'node' in stimulus ? stimulus.node : (performed.at(0)?.node ?? 0),
        other,
        notes.length > 0 ? 1 + this.notes.idOf({ block: unit.block, notes }) : 0,
        limits.length > 0 ? tables.code.push(limits.length, ...limits.flat()) : 0,
        messages.length,
        ...sharedIds,
        ...messages,
      );
    }, 0);
  }

  /** Of two snoopers that fail, only the first is heard. */
  private mayDependOnSnoopOrder({ failure, hasRivalOffers }: Outcome): boolean {
    return this.shape.topology.isSnooped && (hasRivalOffers || failure !== undefined);
  }

  private nextLedger(slot: number, id: number, notesId: number): number {
    const before = this.catalogue.common(slot, id);
    const { notes } = this.notes.values[notesId - 1];
    const after =
      before.kind === 'ledger' ? ledgerAfter(this.stepper.operationRule, before, notes) : before;
    return typeof after === 'string' ? failureCode(after) : this.catalogue.commonId(slot, after);
  }

  private judgeInvariants(block: number, vector: Int32Array): void {
    const { catalogue, tables } = this;
    const [units, commons] = [this.shape.unitSlotsOf(block), tables.watchedCommons[block]];
    const holdIn = (held: Held[]): boolean =>
      this.stepper.holdsInvariants(
        block,
        held.slice(0, units.length).flatMap((unit) => catalogue.unit(...unit).locals),
        this.sharedIn(held.slice(units.length)),
      );
    const held = [...units, ...commons].map((slot): Held => [slot, vector[slot]]);
    this.twins?.checkVerdict(held, holdIn);
    const fieldOf = (slot: number, field: UnitField): number =>
      tables.rows[slot].words[vector[slot] * UnitField.Words + field];
    const tags = [UnitField.Valid, UnitField.WritableOrBusy].map((field) =>
      units.reduce((mask, slot) => mask | fieldOf(slot, field), 0),
    );
    const sights = tables.watchedSlots[block].map((slot) => fieldOf(slot, UnitField.Sight));
    const key = [...tags, ...sights, ...commons.map((slot) => vector[slot])];
    remember(tables.verdicts, key, Number(holdIn(held)));
  }
}

function actorOf(stimulus: Stimulus): number {
  return 'node' in stimulus ? 1 << stimulus.node : 0;
}

function failureCode(failure: FailureKind): number {
  return ~FAILURES.indexOf(failure);
}
