import { breaksSingleWriter } from '../../model/monitors/invariants';
import { labelOf, NO_MOVE } from '../batch';
import { lookUp, NOT_LEARNT } from '../memo-table';
import { FAILURES } from '../model';
import { OutcomeField } from '../outcomes';
import { MoveField, type MoveList, writeMove } from './move-list';
import { NO_BLOCK, STATES_PER_PASS, type StateView } from './state-view';

const COHERENCE = FAILURES.indexOf('coherence');
const DEADLOCK = FAILURES.indexOf('deadlock');

/** Notes the states that break a rule of coherence, or in which a processor waits for nothing. */
export function judgeStates(view: StateView, moves: MoveList): void {
  const { valid, writableOrBusy, busy, stalled } = view;
  const { homes, checksSingleWriter, hasInvariants } = view.tables;
  const { from, to, isIncoherent, isSkipped } = moves;
  for (let place = 0; place < to - from; place++) {
    let isCoherent = true;
    for (let block = 0; block < homes.length; block++) {
      const tags = block * STATES_PER_PASS + place;
      if (checksSingleWriter && breaksSingleWriter(valid[tags], writableOrBusy[tags]))
        isCoherent = false;
      const verdict = hasInvariants ? view.verdictOn(place, block) : 1;
      if (verdict === NOT_LEARNT) moves.skip(from + place, 'verdict', homes[block], 0, 0);
      if (verdict === 0) isCoherent = false;
    }
    isIncoherent[place] = isCoherent ? 0 : 1;
    if (isSkipped[place] === 1) continue;
    if (!isCoherent) moves.fail(COHERENCE, from + place, NO_MOVE);
    else if (busy[place] === 0 && stalled[place] !== 0) moves.fail(DEADLOCK, from + place, NO_MOVE);
  }
}

/** Lists what each state's processors may do, and which of its messages may arrive. */
export function findMoves(view: StateView, moves: MoveList): void {
  const { tables, ids, lists } = view;
  const { rows, unitsPerBlock, unitSlots, firstChannel, positions, deliveries, width } = tables;
  const { movesOneBlock, limitsMisses } = tables;
  const code = tables.code.words;
  const messages = tables.messages.words;
  const { from, to } = moves;
  const list = moves.reserve(0, (to - from) * tables.mostMoves);
  let end = 0;
  for (let state = from, place = 0; state < to; state++, place++) {
    const start = place * width;
    const stalled = view.stalled[place];
    const only = movesOneBlock ? view.changedBlock(place) : NO_BLOCK;
    const lastUnit = only === NO_BLOCK ? unitSlots : (only + 1) * unitsPerBlock;
    for (let unit = only === NO_BLOCK ? 0 : only * unitsPerBlock; unit < lastUnit; unit++) {
      const offered = lists[start + unit];
      if (offered === 0) moves.skip(state, 'moves', unit, ids[start + unit], 0);
      for (let index = 0, count = code[offered]; index < count; index++) {
        const outcome = code[offered + 1 + index];
        if ((code[outcome + OutcomeField.Actor] & stalled) !== 0) continue;
        if (limitsMisses && view.isMissThatWaits(place, unit, outcome)) continue;
        writeMove(list, end, state, unit, unit, 0, labelOf(unit, index), outcome);
        end += MoveField.Words;
      }
    }
    for (let which = 0, busy = view.busy[place]; which < busy; which++) {
      const channel = lists[start + firstChannel + which];
      const { words: contents } = rows[channel];
      for (let index = 0; index < positions; index++) {
        const row = 2 * (ids[start + channel] * positions + index);
        const message = contents[row];
        if (message < 0) break;
        const unit = messages[2 * message + 1];
        const outcome = lookUp(deliveries, ids[start + unit], message);
        if (outcome === NOT_LEARNT) {
          moves.skip(state, 'delivery', unit, ids[start + unit], message);
          break;
        }
        writeMove(
          list,
          end,
          state,
          unit,
          channel,
          contents[row + 1],
          labelOf(channel, index),
          outcome,
        );
        end += MoveField.Words;
      }
    }
  }
  moves.end = end;
}
