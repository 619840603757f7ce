import { handlerFor, isOptional } from '../../compiler/ir/program';
import { Tag } from '../../compiler/ir/tags';
import type { KeyedTable } from '../state/keyed-table';
import { Catalogue } from './catalogue';
import type { Gap } from './batch';
import { FAILURES, Restart, type Shape } from './model';
import { Stepper, type Outcome, type Stimulus } from './stepper';
import type { Symmetry } from './symmetry';
import { MEMO, OVERFULL, Performed, Tables, UnitField } from './tables';
import { Access, keyOfUnit, permutePacket, type Packet, type Unit } from './unit';

/**
 * Fills the gaps in the tables. Under symmetry it also runs each new step under every
 * permutation, and gives symmetry up if the outcomes differ: so it is used only where it is sound.
 */
export class Memo {
  readonly tables: Tables;
  readonly stepper: Stepper;
  readonly catalogue: Catalogue;
  readonly initial: number[];

  constructor(
    readonly shape: Shape,
    private readonly symmetry: Symmetry,
  ) {
    this.tables = new Tables(shape, symmetry.permutations.length);
    this.stepper = new Stepper(shape);
    this.catalogue = new Catalogue(shape, symmetry, this.tables);
    this.initial = [
      ...this.stepper.initialUnits().map((it, slot) => this.catalogue.unitId(slot, it)),
      ...shape.channels.map(() => 0),
      0,
    ];
  }

  /** In the order of the unit's moves. */
  stimuliOf({ locals, block }: Unit): Stimulus[] {
    const { events, states } = this.shape.executable.program;
    return locals
      .filter((it) => it.controller < this.shape.model.nodes && it.stalledOn === Access.None)
      .flatMap(({ controller: node, state }) => [
        ...[Access.Read, Access.Write0, Access.Write1].map((access) => ({ node, access })),
        ...events
          // A home's own copy is the memory, and is never evicted.
          .filter(
            (it) =>
              isOptional(it) &&
              handlerFor(states[state], it) &&
              (it.span !== undefined || node !== this.shape.homeOf(block)),
          )
          .map((it) => ({ node, raise: it.index })),
      ]);
  }

  /** This may change the tables' packing. */
  fill(gap: Gap): void {
    const { tables, catalogue } = this;
    const { slot, id, message } = gap;
    switch (gap.kind) {
      case 'moves': {
        const outcomes = this.stimuliOf(catalogue.unit(slot, id)).map((it) =>
          this.learn(slot, id, it),
        );
        const start = tables.code.push(outcomes.length, ...outcomes);
        tables.rows[slot].words[id * UnitField.Words + UnitField.Moves] = start;
        return;
      }
      case 'delivery': {
        const outcome = this.learn(slot, id, { packet: catalogue.packet(message) });
        return remember(tables.deliveries, id, message, outcome);
      }
      case 'push': {
        const content = [...catalogue.channel(slot, id), message];
        const isOverfull = content.length > this.shape.model.queueBound;
        const longer = isOverfull ? OVERFULL : catalogue.channelId(slot, content);
        return remember(tables.pushes, id, message, longer);
      }
      case 'verdict': {
        const tags = tables.tagSets.obtain(gap.valid, gap.writableOrBusy);
        return remember(
          tables.verdicts,
          id * tables.homes.length + catalogue.unit(slot, id).block,
          tags,
          Number(this.holdsInvariants(gap)),
        );
      }
    }
  }

  private learn(slot: number, id: number, stimulus: Stimulus): number {
    const { catalogue } = this;
    const outcome = this.stepper.step(catalogue.unit(slot, id), stimulus);
    const { failure, performed, sends } = outcome;
    const next = failure
      ? ~FAILURES.findIndex((it) => it === failure)
      : catalogue.unitId(slot, outcome.unit);
    this.checkSymmetry(slot, id, stimulus, outcome, next);
    const messages = sends.map((it) => catalogue.packetId(it));
    return this.tables.code.push(
      'node' in stimulus ? 1 << stimulus.node : 0,
      next,
      performed ? effectOf(performed) : 0,
      messages.length,
      ...messages,
    );
  }

  private checkSymmetry(
    slot: number,
    id: number,
    stimulus: Stimulus,
    outcome: Outcome,
    next: number,
  ): void {
    const { catalogue, shape, stepper } = this;
    // Only the order within each channel matters.
    const summary = ({ unit, sends, performed, failure }: Outcome): string =>
      failure ??
      keyOfUnit(unit) + JSON.stringify([performed, sends.toSorted((a, b) => a.to - b.to)]);
    this.symmetry.permutations.forEach((nodes, at) => {
      if (at === 0) return;
      const move = (packet: Packet): Packet =>
        permutePacket(shape.executable.layout, packet, nodes);
      const moved =
        'packet' in stimulus
          ? { packet: move(stimulus.packet) }
          : { ...stimulus, node: nodes[stimulus.node] };
      const expected =
        next < 0
          ? outcome
          : {
              ...outcome,
              unit: catalogue.imageOfUnit(slot, next, at),
              sends: outcome.sends.map(move),
            };
      if (summary(stepper.step(catalogue.imageOfUnit(slot, id, at), moved)) !== summary(expected))
        throw new Restart('no symmetry');
    });
  }

  private holdsInvariants({ slot, id, valid, writableOrBusy }: Gap): boolean {
    const tagOf = (node: number): Tag =>
      [Tag.Invalid, Tag.Busy, Tag.ReadOnly, Tag.Writable][
        2 * ((valid >> node) & 1) + ((writableOrBusy >> node) & 1)
      ];
    const [first, ...others] = this.symmetry.permutations.map((nodes, at) => {
      const { block, locals } = this.catalogue.imageOfUnit(slot, id, at);
      const tags = nodes.map((_, node) => tagOf(nodes.indexOf(node)));
      return this.stepper.holdsInvariants(block, locals[locals.length - 1], tags);
    });
    if (others.some((it) => it !== first)) throw new Restart('no symmetry');
    return first;
  }
}

/** Bytes that never came are neither 0 nor 1. */
function effectOf({ isWrite, value }: { isWrite: boolean; value: number }): number {
  if (isWrite) return value === 0 ? Performed.Changes1 : Performed.Changes0;
  return (value === 0 ? 0 : Performed.StaleAt0) | (value === 1 ? 0 : Performed.StaleAt1);
}

function remember(table: KeyedTable, first: number, second: number, value: number): void {
  const record = table.insert(first, second);
  table.words[record + MEMO] = value;
}
