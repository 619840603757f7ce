import { historyAfter } from '../history';
import { lookUp, NOT_LEARNT } from '../memo-table';
import { OutcomeField } from '../outcomes';
import { DISABLED } from '../phases';
import { MoveField, type MoveList } from './move-list';
import { StateView } from './state-view';

/**
 * Replaces each move with one for each way that its choices can go, given the shared variables as
 * they are. A move that a barrier forbids is dropped.
 */
export function resolveMoves(view: StateView, moves: MoveList): void {
  const { tables } = view;
  const { sharedSlots, refinements, width } = tables;
  const code = tables.code.words;

  const found = moves.end;
  let end = found;
  for (let move = 0; move < found; move += MoveField.Words) {
    const state = moves.words[move + MoveField.State];
    const unit = moves.words[move + MoveField.Unit];
    const pending = moves.words[move + MoveField.Outcome];
    const place = state - moves.from;
    let outcome = pending;
    for (const shared of sharedSlots[unit])
      outcome = lookUp(refinements, outcome, view.id(place, shared));
    if (outcome === NOT_LEARNT) {
      moves.skip(state, 'refinement', unit, view.id(place, unit), pending);
      continue;
    }
    if (tables.keepsPhases) {
      const history = view.id(place, width - 1);
      const stalled = view.stalled[place];
      if (historyAfter(tables, history, outcome, 0, stalled, 0) === DISABLED) continue;
    }
    for (let choice = 0; outcome !== 0; choice++, end += MoveField.Words) {
      const list = moves.reserve(end, 1);
      for (let at = 0; at < Number(MoveField.Words); at++) list[end + at] = list[move + at];
      list[end + MoveField.Label] += choice;
      list[end + MoveField.Outcome] = outcome;
      outcome = code[outcome + OutcomeField.Other];
    }
  }
  moves.words.copyWithin(0, found, end);
  moves.end = end - found;
}
