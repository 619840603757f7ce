import { Tag } from '../../compiler/ir/tags';
import { deliverablePositions } from '../model/delivery-order';
import { type Common, permuteCommon } from './commons';
import { keyOfPacket, keyOfUnit, keyOfWords } from './keys';
import { fits, packingFor } from './packing';
import type { Shape } from './shape';
import { sightsFor } from './sights';
import { Orbits, type Renamer } from './symmetry/orbits';
import type { Tables } from './tables';
import { Access, type Local, type Packet, permutePacket, permuteUnit, type Unit } from './unit';

export class Numbering<Value> {
  readonly values: Value[] = [];
  private readonly ids = new Map<string, number>();

  constructor(private readonly keyOf: (value: Value) => string) {}

  find(value: Value): number | undefined {
    return this.ids.get(this.keyOf(value));
  }

  /** `onNew` is called once the value has its number. */
  idOf(value: Value, onNew?: (id: number) => void): number {
    const key = this.keyOf(value);
    let id = this.ids.get(key);
    if (id === undefined) {
      this.ids.set(key, (id = this.values.push(value) - 1));
      onNew?.(id);
    }
    return id;
  }
}

/** Gives units, commons, messages and channel contents their ids, and writes their rows in the tables. */
export class Catalogue {
  size = 0;
  readonly orbits: Orbits;
  private readonly units: Numbering<Unit>[];
  private readonly commons: Numbering<Common>[];
  private readonly sights = new Numbering<string>(String);
  private readonly sightOf: (unit: Unit) => string;
  private readonly packets = new Numbering(keyOfPacket);
  private readonly deferred = new Numbering(keyOfPacket);
  private readonly channels: Numbering<number[]>[];

  constructor(
    private readonly shape: Shape,

    private readonly tables: Tables,
  ) {
    const { units, firstChannel, channels } = shape;
    this.sightOf = sightsFor(shape);
    this.commons = Array.from(
      { length: firstChannel - units },
      () => new Numbering<Common>(JSON.stringify),
    );
    this.units = Array.from({ length: units }, () => new Numbering(keyOfUnit));
    this.channels = channels.map(() => new Numbering<number[]>(keyOfWords));
    this.orbits = new Orbits(shape, tables);
    channels.forEach((_, at) => this.channelId(firstChannel + at, []));
  }

  unit(slot: number, id: number): Unit {
    return this.units[slot].values[id];
  }

  common(slot: number, id: number): Common {
    return this.commons[slot - this.shape.units].values[id];
  }

  commonId(slot: number, common: Common): number {
    const { units, executable } = this.shape;
    return this.commons[slot - units].idOf(common, (id) =>
      this.admit(slot, id, (target, swap) =>
        this.commonId(target, permuteCommon(executable.layout, common, swap)),
      ),
    );
  }

  packet(id: number): Packet {
    return this.packets.values[id];
  }

  channel(slot: number, id: number): number[] {
    return this.channels[slot - this.shape.firstChannel].values[id];
  }

  unitId(slot: number, unit: Unit): number {
    const { shape } = this;
    return this.units[slot].idOf(unit, (id) => {
      // Thousands of units may have deferred the same few events.
      for (const { deferred } of unit.locals)
        deferred.forEach(
          (packet, at) => (deferred[at] = this.deferred.values[this.deferred.idOf(packet)]),
        );
      const mask = (test: (local: Local) => boolean): number =>
        unit.locals.reduce(
          (bits, it) =>
            bits | (Number(shape.topology.isDriven(it.controller) && test(it)) << it.controller),
          0,
        );
      this.tables.rows[slot].push(
        mask((it) => it.stalledOn !== Access.None),
        mask((it) => it.tag >= Tag.ReadOnly),
        mask((it) => it.tag === Tag.Writable || it.tag === Tag.Busy),
        0,
        this.tables.watchedSlots.at(unit.block)?.includes(slot)
          ? this.sights.idOf(this.sightOf(unit))
          : 0,
      );
      this.admit(slot, id, (target, swap) =>
        this.unitId(target, permuteUnit(shape.executable.layout, unit, swap)),
      );
    });
  }

  packetId(packet: Packet): number {
    const { shape } = this;
    const { from, to, block, event } = packet;
    const network = shape.executable.program.events[event].network?.index ?? 0;
    return this.packets.idOf(packet, () =>
      this.tables.messages.push(
        shape.channelSlot(shape.topology.channelOf(from, to, shape.homeNodeOf(block), network)),
        shape.unitSlot(block, to),
      ),
    );
  }

  /** The positions in a channel from which a message may be delivered next. */
  deliverable(slot: number, content: readonly number[]): number[] {
    const { shape } = this;
    const delays = content.map((message) => this.packet(message).delay);
    return shape.isUnordered(slot)
      ? deliverablePositions(delays, Infinity).filter((at) => content[at] !== content[at - 1])
      : deliverablePositions(delays, shape.model.reorder);
  }

  /** An `Unordered` channel is kept sorted, but for its timers, so that the order of sending makes no new state. */
  channelId(slot: number, sent: number[]): number {
    const { tables, shape } = this;
    const rankOf = (message: number): number =>
      this.packet(message).delay === undefined ? message : Number.MAX_SAFE_INTEGER;
    const content = shape.isUnordered(slot) ? sent.toSorted((a, b) => rankOf(a) - rankOf(b)) : sent;
    const known = this.channels[slot - shape.firstChannel].find(content);
    if (known !== undefined) return known;
    const rests = this.deliverable(slot, content).flatMap((at) => [
      content[at],
      this.channelId(slot, content.toSpliced(at, 1)),
    ]);
    return this.channels[slot - shape.firstChannel].idOf(content, (id) => {
      tables.rows[slot].push(
        ...Array.from({ length: 2 * tables.positions }, (_, at) => rests[at] ?? -1),
      );
      this.admit(slot, id, (target, swap) =>
        this.channelId(
          target,
          content.map((it) =>
            this.packetId(permutePacket(shape.executable.layout, this.packet(it), swap)),
          ),
        ),
      );
    });
  }

  /** Makes room for a new id. */
  private admit(slot: number, id: number, rename: Renamer): void {
    const { tables } = this;
    this.size++;
    if (!fits(tables.packing, slot, id)) {
      const counts = [...this.units, ...this.commons, ...this.channels].map((it) =>
        Math.max(1, it.values.length),
      );
      tables.packing = packingFor([...counts, this.shape.histories], slot);
    }
    this.orbits.admit([slot, id], rename);
  }
}
