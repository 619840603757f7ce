import { breaksSingleWriter } from '../../model/monitors/invariants';
import { labelOf, NO_MOVE } from '../batch';
import { lookUp, NOT_LEARNT } from '../memo-table';
import { FAILURES } from '../model';
import { OutcomeField } from '../outcomes';
import { idIn } from '../packing';
import { UnitField } from '../tables';
import { MoveField, type MoveList, writeMove } from './move-list';
import { NO_BLOCK, type StateView } from './state-view';

const COHERENCE = FAILURES.indexOf('coherence');
const DEADLOCK = FAILURES.indexOf('deadlock');

/** The first pass. It judges each state, and lists what its processors may do and which messages may arrive. */
export function findMoves(view: StateView, moves: MoveList, onlyJudges: boolean): void {
  const { tables, ids, busyChannels, movesBySlot } = view;
  const { rows, unitsPerBlock, unitSlots, firstChannel, positions, deliveries } = tables;
  const { fields } = tables.packing;
  const { words: source, stride } = moves.states;
  const code = tables.code.words;
  const messages = tables.messages.words;
  const { from, to } = moves;
  let end = 0;
  for (let state = from; state < to; state++) {
    const start = state * stride;
    for (let slot = unitSlots; slot < firstChannel; slot++)
      ids[slot] = idIn(fields, source, start, slot);
    let busy = 0;
    for (let slot = firstChannel; slot < rows.length; slot++) {
      const id = (ids[slot] = idIn(fields, source, start, slot));
      busyChannels[busy] = slot;
      // A branch here could not be predicted.
      busy += -id >>> 31;
    }

    let stalled = 0;
    let isCoherent = true;
    for (let slot = 0, block = 0; slot < unitSlots; block++) {
      let valid = 0;
      let writableOrBusy = 0;
      for (const next = slot + unitsPerBlock; slot < next; slot++) {
        const { words: units } = rows[slot];
        const row = UnitField.Words * (ids[slot] = idIn(fields, source, start, slot));
        stalled |= units[row + UnitField.Stalled];
        valid |= units[row + UnitField.Valid];
        writableOrBusy |= units[row + UnitField.WritableOrBusy];
        movesBySlot[slot] = units[row + UnitField.Moves];
      }
      if (tables.checksSingleWriter && breaksSingleWriter(valid, writableOrBusy))
        isCoherent = false;
      if (!tables.hasInvariants) continue;
      const verdict = view.verdictOn(block, valid, writableOrBusy);
      if (verdict === NOT_LEARNT) moves.skip(state, 'verdict', tables.homes[block], 0, 0);
      if (verdict === 0) isCoherent = false;
    }
    moves.stalled[state - from] = stalled;
    moves.busyChannels[state - from] = view.busyCount = busy;
    moves.isIncoherent[state - from] = isCoherent ? 0 : 1;
    if (moves.isSkipped[state - from] === 1) continue;
    if (!isCoherent) moves.fail(COHERENCE, state, NO_MOVE);
    else if (busy === 0 && stalled !== 0) moves.fail(DEADLOCK, state, NO_MOVE);
    if (onlyJudges) continue;

    const list = moves.reserve(end, tables.mostMoves);
    const only = tables.movesOneBlock
      ? view.changedBlock(idIn(fields, source, start, rows.length))
      : NO_BLOCK;
    const lastUnit = only === NO_BLOCK ? unitSlots : (only + 1) * unitsPerBlock;
    for (let unit = only === NO_BLOCK ? 0 : only * unitsPerBlock; unit < lastUnit; unit++) {
      const offered = movesBySlot[unit];
      if (offered === 0) moves.skip(state, 'moves', unit, ids[unit], 0);
      for (let index = 0, count = code[offered]; index < count; index++) {
        const outcome = code[offered + 1 + index];
        if ((code[outcome + OutcomeField.Actor] & stalled) !== 0) continue;
        if (tables.limitsMisses && view.isMissThatWaits(unit, outcome, stalled)) continue;
        writeMove(list, end, state, unit, unit, 0, labelOf(unit, index), outcome);
        end += MoveField.Words;
      }
    }
    for (let at = 0; at < busy; at++) {
      const channel = busyChannels[at];
      const { words: contents } = rows[channel];
      for (let index = 0; index < positions; index++) {
        const row = 2 * (ids[channel] * positions + index);
        const message = contents[row];
        if (message < 0) break;
        const unit = messages[2 * message + 1];
        const outcome = lookUp(deliveries, ids[unit], message);
        if (outcome === NOT_LEARNT) {
          moves.skip(state, 'delivery', unit, ids[unit], message);
          break;
        }
        const label = labelOf(channel, index);
        writeMove(list, end, state, unit, channel, contents[row + 1], label, outcome);
        end += MoveField.Words;
      }
    }
  }
  moves.end = end;
}
