import { renamedHistory } from '../history';
import { Field, idIn } from '../packing';
import { type Tables, ValueField } from '../tables';
import type { Vectors } from '../vectors';

/**
 * Finds the one state that stands for all its renamings. Each node and each block has a signature,
 * the sum of its marks in the state's values, which goes with it under any renaming. They are sorted
 * by it. Only those that tie, and yet differ, have their orders tried.
 */
export class Canonicaliser {
  /** The state in hand, as the addresses of its values. Empty channels are left out. */
  private readonly held: Int32Array;
  private count = 0;
  private history = 0;
  private readonly signatures: Float64Array;
  /** The swaps' pairs of members, end to end, and by swap where its own start. */
  private readonly pairs: Int32Array;
  private readonly firstPairs: Int32Array;
  private readonly movesBlocks: boolean;
  /** By swap, how far its lower side's signatures exceed its upper side's. */
  private readonly excesses: Float64Array;
  /** By slot, while ties are looked at. */
  private readonly valueInSlot: Int32Array;

  constructor(private readonly tables: Tables) {
    this.held = new Int32Array(tables.width);
    this.valueInSlot = new Int32Array(tables.width);
    this.signatures = new Float64Array(tables.members);
    const pairs = tables.swaps.map(({ lower, upper }) =>
      lower.flatMap((member, at) => [member, upper[at]]),
    );
    this.pairs = Int32Array.from(pairs.flat());
    this.firstPairs = new Int32Array(pairs.length + 1);
    pairs.forEach(
      ({ length }, swap) => (this.firstPairs[swap + 1] = this.firstPairs[swap] + length),
    );
    this.movesBlocks = this.pairs.some((member) => member >= tables.nodes);
    this.excesses = new Float64Array(tables.swaps.length);
  }

  canonicalise({ words, stride }: Vectors, from: number, to: number): void {
    if (this.tables.swaps.length === 0) return;
    for (let start = from * stride; start < to * stride; start += stride) {
      this.load(words, start);
      this.sign();
      const hasMoved = this.sort();
      const isAmbiguous = this.hasTiesThatDiffer();
      if (isAmbiguous) this.takeLeastOfTies();
      if (hasMoved || isAmbiguous) this.store(words, start, stride);
    }
  }

  private load(words: Int32Array, start: number): void {
    const { held } = this;
    const { valueAt, firstChannel, packing } = this.tables;
    const { fields } = packing;
    let count = 0;
    for (let slot = 0; slot < valueAt.length; slot++) {
      const id = idIn(fields, words, start, slot);
      held[count] = valueAt[slot].words[id];
      // A branch here could not be predicted.
      count += (-id | (slot - firstChannel)) >>> 31;
    }
    this.count = count;
    this.history = idIn(fields, words, start, valueAt.length);
  }

  private store(words: Int32Array, start: number, stride: number): void {
    const { held, count } = this;
    const { values, packing, width } = this.tables;
    const { fields } = packing;
    for (let at = 0; at < stride; at++) words[start + at] = 0;
    for (let at = 0; at < count; at++) {
      const field = Field.Words * values.words[held[at] + ValueField.Slot];
      const id = values.words[held[at] + ValueField.Id];
      words[start + fields[field + Field.Word]] |= id << fields[field + Field.Shift];
    }
    const last = Field.Words * (width - 1);
    words[start + fields[last + Field.Word]] |= this.history << fields[last + Field.Shift];
  }

  private sign(): void {
    const { held, count, signatures } = this;
    const { words } = this.tables.values;
    const marks = ValueField.Images + this.tables.swaps.length;
    for (let member = 0; member < signatures.length; member++) {
      let sum = 0;
      for (let at = 0; at < count; at++) sum += words[held[at] + marks + member];
      signatures[member] = sum;
    }
  }

  private excessOf(swap: number): number {
    const { signatures, pairs, firstPairs } = this;
    let excess = 0;
    for (let at = firstPairs[swap]; at < firstPairs[swap + 1]; at += 2)
      excess += signatures[pairs[at]] - signatures[pairs[at + 1]];
    return excess;
  }

  /** An insertion sort, by swaps of neighbours. A group's own swaps come before those that move it whole. */
  private sort(): boolean {
    const { signatures, excesses, pairs, firstPairs } = this;
    let hasMoved = false;
    for (let swap = 0; swap < excesses.length; swap++) {
      if ((excesses[swap] = this.excessOf(swap)) <= 0) continue;
      this.rename(swap);
      for (let at = firstPairs[swap]; at < firstPairs[swap + 1]; at += 2) {
        const kept = signatures[pairs[at]];
        signatures[pairs[at]] = signatures[pairs[at + 1]];
        signatures[pairs[at + 1]] = kept;
      }
      hasMoved = true;
      // Two groups that change places take their ties with them, so the swaps within them are looked at again.
      const movesGroups = firstPairs[swap + 1] - firstPairs[swap] > 2;
      swap = movesGroups ? -1 : Math.max(swap - 2, -1);
    }
    return hasMoved;
  }

  private rename(swap: number): void {
    const { held, count } = this;
    const { words } = this.tables.values;
    for (let at = 0; at < count; at++) held[at] = words[held[at] + ValueField.Images + swap];
    this.history = this.historyUnder(swap);
  }

  private historyUnder(swap: number): number {
    const { history, tables } = this;
    return this.movesBlocks
      ? renamedHistory(history, tables.swaps[swap].blocks, tables.words)
      : history;
  }

  private hasTiesThatDiffer(): boolean {
    const { held, count, excesses, valueInSlot } = this;
    const { words } = this.tables.values;
    let firstTie = 0;
    while (firstTie < excesses.length && excesses[firstTie] !== 0) firstTie++;
    if (firstTie === excesses.length) return false;

    for (let at = 0; at < count; at++) valueInSlot[words[held[at] + ValueField.Slot]] = held[at];
    let difference = 0;
    for (let swap = firstTie; swap < excesses.length; swap++) {
      if (excesses[swap] !== 0) continue;
      difference |= this.historyUnder(swap) ^ this.history;
      for (let at = 0; at < count; at++) {
        const image = words[held[at] + ValueField.Images + swap];
        difference |= image ^ valueInSlot[words[image + ValueField.Slot]];
      }
    }
    for (let at = 0; at < count; at++) valueInSlot[words[held[at] + ValueField.Slot]] = -1;
    return difference !== 0;
  }

  private takeLeastOfTies(): void {
    const snapshot = (): number[] => [this.history, ...this.held.slice(0, this.count).sort()];
    const restore = ([history, ...values]: number[]): void => {
      this.history = history;
      this.held.set(values);
    };
    const orders = new Map([[snapshot().join(), snapshot()]]);
    for (const order of orders.values()) {
      restore(order);
      this.sign();
      for (const swap of this.tables.swaps.keys()) {
        if (this.excessOf(swap) !== 0) continue;
        this.rename(swap);
        const next = snapshot();
        orders.set(next.join(), next);
        restore(order);
      }
    }
    const [, least] = [...orders].reduce((best, next) => (next[0] < best[0] ? next : best));
    restore(least);
  }
}
