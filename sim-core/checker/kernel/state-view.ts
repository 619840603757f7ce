import { historyOfBlock } from '../history';
import { lookUp } from '../memo-table';
import { Move, OutcomeField } from '../outcomes';
import { type Tables, UnitField } from '../tables';

export const NO_BLOCK = -1;

/** The state that `findMoves` has in hand, unpacked, and the questions that only some models ask of it. */
export class StateView {
  readonly ids: Int32Array;
  /** Each unit's `UnitField.Moves`. */
  readonly movesBySlot: Int32Array;
  /** The slots of the channels that hold a message. */
  readonly busyChannels: Int32Array;
  busyCount = 0;

  constructor(readonly tables: Tables) {
    this.ids = new Int32Array(tables.width);
    this.movesBySlot = new Int32Array(tables.unitSlots);
    this.busyChannels = new Int32Array(tables.width);
  }

  /** 1 if a block's invariants hold, 0 if they do not, or else `NOT_LEARNT`. */
  verdictOn(block: number, valid: number, writableOrBusy: number): number {
    const { verdicts, watchedSlots, watchedCommons } = this.tables;
    let verdict = lookUp(verdicts, valid, writableOrBusy);
    for (const slot of watchedSlots[block])
      verdict = lookUp(verdicts, verdict, this.unit(slot, UnitField.Sight));
    for (const slot of watchedCommons[block]) verdict = lookUp(verdicts, verdict, this.ids[slot]);
    return verdict;
  }

  isMissThatWaits(unit: number, outcome: number, stalled: number): boolean {
    const { code, concurrency, frames, blockBySlot } = this.tables;
    const move: Move = code.words[outcome + OutcomeField.Move];
    const cache = code.words[outcome + OutcomeField.Actor];
    return (
      move === Move.Miss &&
      ((concurrency !== undefined && this.concurrency(stalled) >= concurrency) ||
        (frames !== undefined && this.lacksFrame(cache, blockBySlot[unit], frames)))
    );
  }

  /** A block that is not as it was at the start, or else `NO_BLOCK`. */
  changedBlock(history: number): number {
    const { ids } = this;
    const { blockBySlot, initial, rows, messages, positions, words, homes } = this.tables;
    if (this.busyCount > 0) {
      const channel = this.busyChannels[0];
      const message = rows[channel].words[2 * ids[channel] * positions];
      return blockBySlot[messages.words[2 * message + 1]];
    }
    for (let slot = 0; slot < blockBySlot.length; slot++)
      if (ids[slot] !== initial[slot]) return blockBySlot[slot];
    for (let block = 0; block < homes.length; block++)
      if (historyOfBlock(history, block, words) !== 0) return block;
    return NO_BLOCK;
  }

  private unit(slot: number, field: UnitField): number {
    return this.tables.rows[slot].words[this.ids[slot] * UnitField.Words + field];
  }

  /** The messages in flight, or the stalled processors if those are more. */
  private concurrency(stalled: number): number {
    const { rows, positions } = this.tables;
    let inFlight = 0;
    for (let at = 0; at < this.busyCount; at++) {
      const channel = this.busyChannels[at];
      const { words } = rows[channel];
      for (let id = this.ids[channel]; id !== 0; id = words[2 * id * positions + 1]) inFlight++;
    }
    let processors = 0;
    for (let rest = stalled; rest !== 0; rest &= rest - 1) processors++;
    return Math.max(inFlight, processors);
  }

  /** `cache` is a bit. It needs no frame for a block that it holds already, or is the home of. */
  private lacksFrame(cache: number, block: number, frames: number): boolean {
    const { homeBits, unitSlots, blockBySlot } = this.tables;
    let held = 0;
    for (let slot = 0; slot < unitSlots; slot++) {
      const holders = this.unit(slot, UnitField.Valid) | this.unit(slot, UnitField.WritableOrBusy);
      const other = blockBySlot[slot];
      if (other === block && ((holders | homeBits[block]) & cache) !== 0) return false;
      if ((holders & ~homeBits[other] & cache) !== 0) held++;
    }
    return held >= frames;
  }
}
