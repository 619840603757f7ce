import { allocateWords } from '../engine/table';

/** No table holds this value. */
export const NOT_LEARNT = -(1 << 30);

enum Entry {
  IsUsed,
  First,
  Second,
  Value,
  Words,
}

/** A map from pairs of numbers to numbers, in which a look-up touches one cache line. It is plain data that other threads can read. */
export interface MemoTable {
  words: Int32Array;
  size: number;
}

export function emptyMemoTable(): MemoTable {
  return { words: allocateWords(64 * Entry.Words, true), size: 0 };
}

export function lookUp({ words }: MemoTable, first: number, second: number): number {
  const entry = entryFor(words, first, second);
  return words[entry + Entry.IsUsed] === 0 ? NOT_LEARNT : words[entry + Entry.Value];
}

/** A longer key is looked up a part at a time: what the parts so far lead to is the first of the next pair. */
export function remember(table: MemoTable, key: readonly number[], value: number): void {
  let [first] = key;
  for (const part of key.slice(1, -1)) {
    // No key starts with a negative number, so these cannot be mistaken for one.
    if (lookUp(table, first, part) === NOT_LEARNT) insert(table, first, part, ~table.size);
    first = lookUp(table, first, part);
  }
  insert(table, first, key[key.length - 1], value);
}

function insert(table: MemoTable, first: number, second: number, value: number): void {
  const old = table.words;
  if (2 * Entry.Words * ++table.size > old.length) {
    table.words = allocateWords(2 * old.length, true);
    for (let at = 0; at < old.length; at += Entry.Words)
      if (old[at + Entry.IsUsed] !== 0)
        place(table.words, old[at + Entry.First], old[at + Entry.Second], old[at + Entry.Value]);
  }
  place(table.words, first, second, value);
}

function place(words: Int32Array, first: number, second: number, value: number): void {
  const entry = entryFor(words, first, second);
  words[entry + Entry.IsUsed] = 1;
  words[entry + Entry.First] = first;
  words[entry + Entry.Second] = second;
  words[entry + Entry.Value] = value;
}

/** The entry that holds a pair, or the unused one where it would go. */
function entryFor(words: Int32Array, first: number, second: number): number {
  const mask = words.length - Entry.Words;
  const mixed = Math.imul(Math.imul(first, 0x85ebca6b) + second, 0x9e3779b1);
  for (let entry = (mixed ^ (mixed >>> 14)) & mask; ; entry = (entry + Entry.Words) & mask) {
    const difference =
      (words[entry + Entry.First] ^ first) | (words[entry + Entry.Second] ^ second);
    if (difference === 0 || words[entry + Entry.IsUsed] === 0) return entry;
  }
}
