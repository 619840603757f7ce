import { allocateWords, NONE, Table } from './table';

enum Key {
  First,
  Second,
}

/** A table whose records are found by their first two words, and are never freed. */
export class KeyedTable extends Table {
  private slots = allocateWords(64);
  private shift = 32 - 6;

  find(first: number, second: number): number {
    const { slots, words } = this;
    const mask = slots.length - 1;
    for (let slot = hash(first, second) >>> this.shift; ; slot = (slot + 1) & mask) {
      const record = slots[slot];
      if (record === NONE) return NONE;
      if (words[record + Key.First] === first && words[record + Key.Second] === second) {
        return record;
      }
    }
  }

  /** Adds a record for keys that `find` did not find. */
  insert(first: number, second: number): number {
    const record = this.add();
    this.words[record + Key.First] = first;
    this.words[record + Key.Second] = second;
    if (2 * this.size <= this.slots.length) {
      this.place(record);
    } else {
      this.slots = allocateWords(4 * this.slots.length);
      this.shift -= 2;
      for (const it of this.all()) this.place(it);
    }
    return record;
  }

  obtain(first: number, second: number): number {
    return this.find(first, second) || this.insert(first, second);
  }

  private place(record: number): void {
    const { slots, words } = this;
    let slot = hash(words[record + Key.First], words[record + Key.Second]) >>> this.shift;
    while (slots[slot] !== NONE) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = record;
  }
}

function hash(first: number, second: number): number {
  const mixed = Math.imul(first, 0x85ebca6b) + Math.imul(second, 0xc2b2ae35);
  return Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1);
}
