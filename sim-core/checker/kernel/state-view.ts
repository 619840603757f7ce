import { historyOfBlock } from '../history';
import { lookUp } from '../memo-table';
import { Move, OutcomeField } from '../outcomes';
import { Field } from '../packing';
import { type Tables, UnitField } from '../tables';
import type { Vectors } from '../vectors';

export const NO_BLOCK = -1;

/** Few enough that their moves stay in the nearest cache. */
export const STATES_PER_PASS = 128;

/** A few states, unpacked. Each method takes a state's place among them. */
export class StateView {
  /** By place and then slot. */
  readonly ids: Int32Array;
  /** Likewise: at a unit's slot its `UnitField.Moves`, and from `firstChannel` on the slots of the channels that hold a message. */
  readonly lists: Int32Array;
  /** By place: how many channels hold a message, and a bit for each stalled processor. */
  readonly busy = new Int32Array(STATES_PER_PASS);
  readonly stalled = new Int32Array(STATES_PER_PASS);
  /** By block and then place: the `UnitField`s of the same names, for all the block's units together. */
  readonly valid: Int32Array;
  readonly writableOrBusy: Int32Array;

  constructor(readonly tables: Tables) {
    this.ids = new Int32Array(STATES_PER_PASS * tables.width);
    this.lists = new Int32Array(STATES_PER_PASS * tables.width);
    this.valid = new Int32Array(STATES_PER_PASS * tables.homes.length);
    this.writableOrBusy = new Int32Array(STATES_PER_PASS * tables.homes.length);
  }

  /** It goes a slot at a time, so that each loop has one shift, one mask and one table. */
  load({ words, stride }: Vectors, from: number, count: number): void {
    const { ids, lists, busy, stalled, valid, writableOrBusy } = this;
    const { width, unitSlots, unitsPerBlock, firstChannel, packing, rows, blockBySlot } =
      this.tables;
    for (let place = 0; place < count; place++) busy[place] = stalled[place] = 0;
    for (let slot = 0; slot < width; slot++) {
      const first = from * stride + packing.fields[Field.Words * slot + Field.Word];
      const shift = packing.fields[Field.Words * slot + Field.Shift];
      const mask = packing.fields[Field.Words * slot + Field.Mask];
      if (slot < unitSlots) {
        const units = rows[slot].words;
        const tags = blockBySlot[slot] * STATES_PER_PASS;
        const kept = slot % unitsPerBlock === 0 ? 0 : -1;
        for (let place = 0; place < count; place++) {
          const id = (ids[place * width + slot] = (words[first + place * stride] >> shift) & mask);
          const row = id * UnitField.Words;
          stalled[place] |= units[row + UnitField.Stalled];
          valid[tags + place] = (valid[tags + place] & kept) | units[row + UnitField.Valid];
          writableOrBusy[tags + place] =
            (writableOrBusy[tags + place] & kept) | units[row + UnitField.WritableOrBusy];
          lists[place * width + slot] = units[row + UnitField.Moves];
        }
      } else if (slot >= firstChannel && slot < width - 1) {
        for (let place = 0; place < count; place++) {
          const id = (ids[place * width + slot] = (words[first + place * stride] >> shift) & mask);
          lists[place * width + firstChannel + busy[place]] = slot;
          // A branch here could not be predicted.
          busy[place] += -id >>> 31;
        }
      } else {
        for (let place = 0; place < count; place++)
          ids[place * width + slot] = (words[first + place * stride] >> shift) & mask;
      }
    }
  }

  id(place: number, slot: number): number {
    return this.ids[place * this.tables.width + slot];
  }

  /** The slot of one of the channels that hold a message. */
  busyChannel(place: number, which: number): number {
    return this.lists[place * this.tables.width + this.tables.firstChannel + which];
  }

  messagesIn(place: number, channel: number): number {
    const { words } = this.tables.rows[channel];
    const { positions } = this.tables;
    let count = 0;
    for (let id = this.id(place, channel); id !== 0; id = words[2 * id * positions + 1]) count++;
    return count;
  }

  /** 1 if a block's invariants hold, 0 if they do not, or else `NOT_LEARNT`. */
  verdictOn(place: number, block: number): number {
    const { verdicts, watchedSlots, watchedCommons } = this.tables;
    const tags = block * STATES_PER_PASS + place;
    let verdict = lookUp(verdicts, this.valid[tags], this.writableOrBusy[tags]);
    for (const slot of watchedSlots[block]) {
      const row = this.id(place, slot) * UnitField.Words;
      verdict = lookUp(verdicts, verdict, this.tables.rows[slot].words[row + UnitField.Sight]);
    }
    for (const slot of watchedCommons[block])
      verdict = lookUp(verdicts, verdict, this.id(place, slot));
    return verdict;
  }

  isMissThatWaits(place: number, unit: number, outcome: number): boolean {
    const { code, concurrency, frames, blockBySlot } = this.tables;
    const move: Move = code.words[outcome + OutcomeField.Move];
    const cache = code.words[outcome + OutcomeField.Actor];
    return (
      move === Move.Miss &&
      ((concurrency !== undefined && this.concurrency(place) >= concurrency) ||
        (frames !== undefined && this.lacksFrame(place, cache, blockBySlot[unit], frames)))
    );
  }

  /** A block that is not as it was at the start, or else `NO_BLOCK`. */
  changedBlock(place: number): number {
    const { blockBySlot, initial, rows, messages, positions, words, homes, width } = this.tables;
    if (this.busy[place] > 0) {
      const channel = this.busyChannel(place, 0);
      const message = rows[channel].words[2 * this.id(place, channel) * positions];
      return blockBySlot[messages.words[2 * message + 1]];
    }
    for (let slot = 0; slot < blockBySlot.length; slot++)
      if (this.id(place, slot) !== initial[slot]) return blockBySlot[slot];
    for (let block = 0; block < homes.length; block++)
      if (historyOfBlock(this.id(place, width - 1), block, words) !== 0) return block;
    return NO_BLOCK;
  }

  /** The messages in flight, or the stalled processors if those are more. */
  private concurrency(place: number): number {
    let inFlight = 0;
    for (let which = 0; which < this.busy[place]; which++)
      inFlight += this.messagesIn(place, this.busyChannel(place, which));
    let processors = 0;
    for (let rest = this.stalled[place]; rest !== 0; rest &= rest - 1) processors++;
    return Math.max(inFlight, processors);
  }

  /** `cache` is a bit. It needs no frame for a block that it holds already, or is the home of. */
  private lacksFrame(place: number, cache: number, wanted: number, frames: number): boolean {
    const { homeBits } = this.tables;
    let held = 0;
    for (let block = 0; block < homeBits.length; block++) {
      const tags = block * STATES_PER_PASS + place;
      const holders = this.valid[tags] | this.writableOrBusy[tags];
      if (block === wanted && ((holders | homeBits[block]) & cache) !== 0) return false;
      if ((holders & ~homeBits[block] & cache) !== 0) held++;
    }
    return held >= frames;
  }
}
