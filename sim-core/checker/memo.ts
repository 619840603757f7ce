import { handlerFor, isOptional } from '../../compiler/ir/program';
import { Tag } from '../../compiler/ir/tags';
import { FAILURES, Restart, type Shape } from './model';
import { Stepper, type Outcome, type Stimulus } from './stepper';
import { MEMO, OVERFULL, Performed, Tables, UnitField } from './tables';
import { Access, permutePacket, permuteUnit, type Packet, type Unit } from './unit';

/** Numbers values by their JSON. */
class Numbering<Value> {
  readonly values: Value[] = [];
  private readonly ids = new Map<string, number>();

  /** `onNew` is called once the value has its number. */
  idOf(value: Value, onNew: (id: number) => void): number {
    const key = JSON.stringify(value);
    let id = this.ids.get(key);
    if (id === undefined) {
      this.ids.set(key, (id = this.values.push(value) - 1));
      onNew(id);
    }
    return id;
  }
}

/**
 * Fills the tables as the search asks. Under symmetry it also runs each new step under every
 * permutation, and gives symmetry up if the outcomes differ: so it is used only where it is sound.
 */
export class Memo {
  readonly tables: Tables;
  readonly stepper: Stepper;
  readonly initial: number[];
  private readonly maxId: number;
  private readonly unitIds = new Numbering<Unit>();
  private readonly packetIds = new Numbering<Packet>();
  private readonly channelIds = new Numbering<number[]>();

  /** The first permutation is the identity. */
  constructor(
    readonly shape: Shape,
    readonly permutations: readonly (readonly number[])[],
    isWide: boolean,
  ) {
    this.maxId = isWide ? 2 ** 31 : 2 ** 16 - 1;
    const { width, units, unitsPerBlock, model, channels } = shape;
    this.tables = new Tables(
      width,
      isWide,
      units,
      unitsPerBlock,
      model.reorder + 1,
      permutations.length,
    );
    this.stepper = new Stepper(shape);
    for (const nodes of permutations) {
      const back = (end: number): number => (end < model.nodes ? nodes.indexOf(end) : end);
      const unitSources = Array.from({ length: units }, (_, slot) =>
        shape.unitSlot(Math.floor(slot / unitsPerBlock), back(slot % unitsPerBlock)),
      );
      this.tables.sources.push(
        ...unitSources,
        ...channels.map(([from, to]) => shape.channelSlot(back(from), back(to))),
        width - 1,
      );
    }
    this.channelId([]);
    this.initial = [
      ...this.stepper.initialUnits().map((it) => this.unitId(it)),
      ...channels.map(() => 0),
      0,
    ];
  }

  get size(): number {
    return this.unitIds.values.length + this.channelIds.values.length;
  }

  unit(id: number): Unit {
    return this.unitIds.values[id];
  }

  packet(id: number): Packet {
    return this.packetIds.values[id];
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

  learnMoves(id: number): number {
    const unit = this.unit(id);
    const outcomes = this.stimuliOf(unit).map((it) => this.learn(unit, it));
    const start = this.tables.code.push(outcomes.length, ...outcomes);
    return (this.tables.units.words[id * UnitField.Words + UnitField.Moves] = start);
  }

  learnDelivery(unit: number, message: number): number {
    const outcome = this.learn(this.unit(unit), { packet: this.packet(message) });
    const { deliveries } = this.tables;
    const record = deliveries.insert(unit, message);
    return (deliveries.words[record + MEMO] = outcome);
  }

  learnPush(channel: number, message: number): number {
    const content = [...this.channelIds.values[channel], message];
    const longer =
      content.length > this.shape.model.queueBound ? OVERFULL : this.channelId(content);
    const { pushes } = this.tables;
    const record = pushes.insert(channel, message);
    return (pushes.words[record + MEMO] = longer);
  }

  private learn(unit: Unit, stimulus: Stimulus): number {
    const outcome = this.stepper.step(unit, stimulus);
    this.checkSymmetry(unit, stimulus, outcome);
    const { failure, performed, sends } = outcome;
    const next = failure ? ~FAILURES.findIndex((it) => it === failure) : this.unitId(outcome.unit);
    const read =
      performed &&
      (performed.value === 0 || performed.value === 1
        ? Performed.Read0 + performed.value
        : Performed.ReadNothing);
    const access = performed?.isWrite ? Performed.Wrote0 + performed.value : (read ?? 0);
    const messages = sends.map((it) => this.packetId(it));
    return this.tables.code.push(
      'node' in stimulus ? 1 << stimulus.node : 0,
      next,
      access,
      messages.length,
      ...messages,
    );
  }

  private checkSymmetry(unit: Unit, stimulus: Stimulus, outcome: Outcome): void {
    const { layout } = this.shape.executable;
    // Only the order within each channel matters.
    const summary = ({ unit, sends, performed, failure }: Outcome): string =>
      failure ?? JSON.stringify([unit, performed, sends.toSorted((a, b) => a.to - b.to)]);
    for (const nodes of this.permutations.slice(1)) {
      const move = (packet: Packet): Packet => permutePacket(layout, packet, nodes);
      const moved =
        'packet' in stimulus
          ? { packet: move(stimulus.packet) }
          : { ...stimulus, node: nodes[stimulus.node] };
      const expected = {
        ...outcome,
        unit: permuteUnit(layout, outcome.unit, nodes),
        sends: outcome.sends.map(move),
      };
      if (summary(this.stepper.step(permuteUnit(layout, unit, nodes), moved)) !== summary(expected))
        throw new Restart('no symmetry');
    }
  }

  private unitId(unit: Unit): number {
    const { tables, shape, permutations } = this;
    return this.unitIds.idOf(unit, (id) => {
      if (id > this.maxId) throw new Restart('wide ids');
      const caches = unit.locals.filter((it) => it.controller < shape.model.nodes);
      const mask = (test: (local: Unit['locals'][number]) => boolean): number =>
        caches.reduce((bits, it) => bits | (Number(test(it)) << it.controller), 0);
      tables.units.push(
        mask((it) => it.stalledOn !== Access.None),
        mask((it) => it.tag >= Tag.ReadOnly),
        mask((it) => it.tag === Tag.Writable),
        0,
      );
      const images = tables.unitImages.push(...permutations.map(() => id));
      permutations.forEach((nodes, at) => {
        const image =
          at === 0 ? id : this.unitId(permuteUnit(shape.executable.layout, unit, nodes));
        tables.unitImages.words[images + at] = image;
      });
    });
  }

  private packetId(packet: Packet): number {
    const { shape } = this;
    const { from, to, block } = packet;
    const channel = shape.channelSlot(shape.endOf(from, block), shape.endOf(to, block));
    return this.packetIds.idOf(packet, () =>
      this.tables.messages.push(channel, shape.unitSlot(block, to)),
    );
  }

  private channelId(content: number[]): number {
    const { tables, permutations, shape } = this;
    return this.channelIds.idOf(content, (id) => {
      if (id > this.maxId) throw new Restart('wide ids');
      // Both rows are claimed before any other channel is numbered.
      const row = tables.channels.push(...new Array<number>(2 * tables.positions).fill(-1));
      const images = tables.channelImages.push(...permutations.map(() => id));
      content.slice(0, tables.positions).forEach((message, at) => {
        const rest = this.channelId(content.toSpliced(at, 1));
        tables.channels.words.set([message, rest], row + 2 * at);
      });
      permutations.forEach((nodes, at) => {
        const image =
          at === 0
            ? id
            : this.channelId(
                content.map((it) =>
                  this.packetId(permutePacket(shape.executable.layout, this.packet(it), nodes)),
                ),
              );
        tables.channelImages.words[images + at] = image;
      });
    });
  }
}
