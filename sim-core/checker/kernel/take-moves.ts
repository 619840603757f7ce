import { historyAfter } from '../history';
import { lookUp, NOT_LEARNT } from '../memo-table';
import { FAILURES } from '../model';
import { OutcomeField } from '../outcomes';
import { idIn, replaceId } from '../packing';
import { STALE } from '../phases';
import { OVERFULL } from '../tables';
import { MoveField, type MoveList } from './move-list';
import { StateView } from './state-view';

const STALE_DATA = FAILURES.indexOf('stale-data');
const OVERFLOW = FAILURES.indexOf('overflow');

/** The last pass. For each move that changes its state and does not fail, it adds a successor to the batch. */
export function takeMoves(view: StateView, moves: MoveList): void {
  const { tables } = view;
  const { blockBySlot, sharedSlots, sharedCount, pushes, keepsPhases } = tables;
  const { fields } = tables.packing;
  const { words: list, end, from, batch } = moves;
  const { words: source, stride } = moves.states;
  const code = tables.code.words;
  const messages = tables.messages.words;
  const last = tables.width - 1;
  batch.reserve(end / MoveField.Words);
  const { labels } = batch;
  const out = batch.vectors.words;
  let { count } = batch;
  moves: for (let move = 0; move < end; move += MoveField.Words) {
    const state = list[move + MoveField.State];
    const unit = list[move + MoveField.Unit];
    const label = list[move + MoveField.Label];
    const outcome = list[move + MoveField.Outcome];
    const next = code[outcome + OutcomeField.Next];
    if (next < 0) {
      moves.fail(~next, state, label);
      continue;
    }
    const start = count * stride;
    for (let at = 0; at < stride; at++) out[start + at] = source[state * stride + at];

    let change = replaceId(fields, out, start, unit, next);
    const slot = list[move + MoveField.Slot];
    if (slot !== unit) change |= replaceId(fields, out, start, slot, list[move + MoveField.Rest]);
    for (let at = 0; at < sharedCount; at++) {
      const id = code[outcome + OutcomeField.Words + at];
      change |= replaceId(fields, out, start, sharedSlots[unit][at], id);
    }

    if (keepsPhases || code[outcome + OutcomeField.Performed] !== 0) {
      const before = idIn(fields, out, start, last);
      const stalled = view.stalled[state - from];
      const inFlight = view.busy[state - from];
      const history = historyAfter(tables, before, outcome, blockBySlot[unit], stalled, inFlight);
      if (history === STALE) {
        moves.fail(STALE_DATA, state, label);
        continue;
      }
      change |= replaceId(fields, out, start, last, history);
    }

    const notes = code[outcome + OutcomeField.Notes];
    if (notes !== 0) {
      const ledger = tables.ledgerSlots[blockBySlot[unit]];
      const before = idIn(fields, out, start, ledger);
      const after = lookUp(tables.ledgers, notes, before);
      if (after === NOT_LEARNT) moves.skip(state, 'ledger', ledger, before, notes);
      else if (after < 0) moves.fail(~after, state, label);
      if (after < 0) continue;
      change |= replaceId(fields, out, start, ledger, after);
    }

    const sends = outcome + OutcomeField.Words + sharedCount;
    for (let at = sends; at < sends + code[outcome + OutcomeField.Sends]; at++) {
      const message = code[at];
      const channel = messages[2 * message];
      const before = idIn(fields, out, start, channel);
      const longer = lookUp(pushes, before, message);
      if (longer === NOT_LEARNT) moves.skip(state, 'push', channel, before, message);
      else if (longer === OVERFULL) moves.fail(OVERFLOW, state, label);
      if (longer < 0) continue moves;
      change |= replaceId(fields, out, start, channel, longer);
    }
    labels[count] = label;
    count += (change | -change) >>> 31;
  }
  batch.count = count;
}
