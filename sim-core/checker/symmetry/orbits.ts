import { renamedHistory } from '../history';
import { ORBIT_TOO_LARGE, Restart } from '../model';
import type { Shape } from '../shape';
import { type Tables, ValueField } from '../tables';
import { hashOf } from '../vectors';
import type { Swap } from './swaps';

/** A value of a state, by its slot and its id there. */
export type Held = [slot: number, id: number];

/** Numbers a value's image under a swap, in the slot that it moves to. */
export type Renamer = (target: number, swap: Swap) => number;

const UNKNOWN = -1;
/** An orbit is numbered all at once, with no look at the budget. It may take this many renamings of one controller. */
const MOST_RENAMINGS = 1 << 20;

/** A value's *orbit* is all its renamings. This numbers them together, and writes their images and marks in the tables. */
export class Orbits {
  /** By swap and then slot, where its content moves. */
  private readonly targets: number[][];
  /** By slot and id: a number that a value shares with the rest of its orbit. */
  private readonly names: number[][];
  /** The orbit that is being numbered. */
  private open?: { held: Held; rename: Renamer }[];
  private readonly largest: number;
  private orbits = 0;
  private marks = 0;

  constructor(
    shape: Shape,
    private readonly tables: Tables,
  ) {
    const controllersInUnit = shape.topology.controllers.length / shape.unitsPerBlock;
    this.largest = MOST_RENAMINGS / (tables.swaps.length * controllersInUnit);
    this.names = tables.rows.map(() => []);
    this.targets = tables.swaps.map((swap) => shape.slotsAfter(swap));
  }

  nameOf(slot: number, id: number): number {
    return this.names[slot][id];
  }

  /** The slot that a swap moves a value to, and the id that it has there. */
  imageOf(held: Held, swap: number): Held {
    const { words } = this.tables.values;
    const image = words[this.addressOf(held) + ValueField.Images + swap];
    return [words[image + ValueField.Slot], words[image + ValueField.Id]];
  }

  /** A whole state under a swap. */
  renamed(vector: Int32Array, swap: number): Int32Array {
    const { swaps, words, width } = this.tables;
    const images = new Int32Array(width);
    for (let slot = 0; slot < width - 1; slot++) {
      const [target, id] = this.imageOf([slot, vector[slot]], swap);
      images[target] = id;
    }
    images[width - 1] = renamedHistory(vector[width - 1], swaps[swap].blocks, words);
    return images;
  }

  /** Takes in a new value. The first of an orbit numbers the others, which come back here. */
  admit(held: Held, rename: Renamer): void {
    const { values, valueAt, swaps, members } = this.tables;
    const [slot, id] = held;
    this.names[slot][id] = this.open ? this.orbits : ++this.orbits;
    if (swaps.length === 0) return;
    const noMarks = new Array<number>(members).fill(0);
    valueAt[slot].push(values.push(slot, id, ...swaps.map(() => UNKNOWN), ...noMarks));
    if (this.open) {
      if (this.open.push({ held, rename }) > this.largest) throw new Restart(ORBIT_TOO_LARGE);
      return;
    }

    const orbit = (this.open = [{ held, rename }]);
    for (const value of orbit) this.findImages(value.held, value.rename);
    this.open = undefined;
    for (const value of orbit)
      for (let member = 0; member < members; member++)
        this.mark(this.addressOf(value.held), member);
  }

  private addressOf([slot, id]: Held): number {
    return this.tables.valueAt[slot].words[id];
  }

  private findImages(held: Held, rename: Renamer): void {
    const { values, swaps } = this.tables;
    const value = this.addressOf(held);
    swaps.forEach((swap, at) => {
      if (values.words[value + ValueField.Images + at] !== UNKNOWN) return;
      const target = this.targets[at][held[0]];
      const image = this.addressOf([target, rename(target, swap)]);
      // A swap undoes itself.
      values.words[value + ValueField.Images + at] = image;
      values.words[image + ValueField.Images + at] = value;
    });
  }

  /** A node's own unit weighs most, and what all nodes share least. So most steps leave the nodes in the order that they had. */
  private bitsOfMarks(slot: number): number {
    if (this.targets.every((targets) => targets[slot] === slot) && this.tables.unitsPerBlock > 1)
      return 18;
    return slot < this.tables.firstChannel ? 32 : 25;
  }

  /** Gives a new mark to the role that a member has in a value, and to every renaming of the two together. */
  private mark(firstValue: number, firstMember: number): void {
    const { swaps } = this.tables;
    const { words } = this.tables.values;
    const marks = ValueField.Images + swaps.length;
    if (words[firstValue + marks + firstMember] !== 0) return;
    const weight = this.bitsOfMarks(words[firstValue + ValueField.Slot]);
    const mark = (hashOf(Int32Array.of(++this.marks), 0, 1) >> (32 - weight)) | 1;
    words[firstValue + marks + firstMember] = mark;
    const marked = [[firstValue, firstMember]];
    for (const [value, member] of marked)
      for (const [swap, { members }] of swaps.entries()) {
        const image = words[value + ValueField.Images + swap];
        if (words[image + marks + members[member]] !== 0) continue;
        words[image + marks + members[member]] = mark;
        marked.push([image, members[member]]);
      }
  }
}
