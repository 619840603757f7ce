const WORD_BITS = 32;
/** So that an id is never negative. */
const WIDEST = 31;

/** Where a slot's id lies in a packed state. */
export enum Field {
  Word,
  Shift,
  Mask,
  Words,
}

let packings = 0;

/** Each slot takes only the bits that its ids have needed so far. It is plain data. */
export interface Packing {
  /** Tells packings apart, even as copies in another thread. */
  serial: number;
  stride: number;
  fields: Int32Array;
}

/** A state with this many slots is one of a space that no search can exhaust. */
function isWide(slots: number): boolean {
  return slots > 64;
}

/** `counts` says how many ids each slot has. The slot that outgrew the last packing gets room to grow on, if that is free. */
export function packingFor(counts: readonly number[], growing = 0): Packing {
  if (isWide(counts.length)) {
    // Whole bytes, the same for every slot: to repack for each slot in turn would take longer than the search.
    const bytes = Math.ceil(Math.log2(Math.max(2, ...counts)) / 8);
    return packed(counts.map(() => Math.min(WIDEST, 8 * bytes)));
  }
  const choices = [4, 3, 2, 1, 0].map((room) =>
    packed(
      counts.map((count, slot) =>
        Math.min(WIDEST, WORD_BITS - Math.clz32(count - 1) + (slot === growing ? room : 0)),
      ),
    ),
  );
  return choices.reduce((best, it) => (it.stride < best.stride ? it : best));
}

/** First fit, widest first. A word's spare bits are dealt out among its fields. */
function packed(widths: number[]): Packing {
  const needs = widths.map((bits, slot) => ({ slot, bits })).sort((a, b) => b.bits - a.bits);
  const words: { free: number; members: typeof needs }[] = [];
  for (const need of needs) {
    let word = words.find((it) => it.free >= need.bits);
    if (word === undefined) words.push((word = { free: WORD_BITS, members: [] }));
    word.free -= need.bits;
    word.members.push(need);
  }
  const fields = new Int32Array(Field.Words * widths.length);
  words.forEach(({ free, members }, word) => {
    for (let spare = 0; spare < free; spare++) members[spare % members.length].bits++;
    let shift = 0;
    for (const { slot, bits } of members) {
      fields.set([word, shift, 2 ** Math.min(bits, WIDEST) - 1], Field.Words * slot);
      shift += bits;
    }
  });
  return { serial: packings++, stride: words.length, fields };
}

export function fits({ fields }: Packing, slot: number, id: number): boolean {
  return id <= fields[Field.Words * slot + Field.Mask];
}

/** For each word of a packed state, the bits that a range of slots take. */
export function bitsOfSlots({ fields, stride }: Packing, from: number, to: number): Int32Array {
  const bits = new Int32Array(stride);
  for (let field = Field.Words * from; field < Field.Words * to; field += Field.Words)
    bits[fields[field + Field.Word]] |= fields[field + Field.Mask] << fields[field + Field.Shift];
  return bits;
}

/** The id in one slot of the packed state at `start`. */
export function idIn(fields: Int32Array, words: Int32Array, start: number, slot: number): number {
  const field = Field.Words * slot;
  const word = words[start + fields[field + Field.Word]];
  return (word >> fields[field + Field.Shift]) & fields[field + Field.Mask];
}

/** Returns 0 if that is no change. */
export function replaceId(
  fields: Int32Array,
  words: Int32Array,
  start: number,
  slot: number,
  id: number,
): number {
  const field = Field.Words * slot;
  const at = start + fields[field + Field.Word];
  const shift = fields[field + Field.Shift];
  const word = words[at];
  const change = ((word >> shift) & fields[field + Field.Mask]) ^ id;
  words[at] = word ^ (change << shift);
  return change;
}

export function unpack(
  { fields }: Packing,
  words: Int32Array,
  start: number,
  ids: Int32Array,
): void {
  for (let slot = 0; slot < ids.length; slot++) ids[slot] = idIn(fields, words, start, slot);
}

export function pack(
  { fields, stride }: Packing,
  ids: Int32Array,
  words: Int32Array,
  start: number,
): void {
  for (let at = 0; at < stride; at++) words[start + at] = 0;
  for (let slot = 0, field = 0; slot < ids.length; slot++, field += Field.Words)
    words[start + fields[field + Field.Word]] |= ids[slot] << fields[field + Field.Shift];
}
