import { historyAfter } from '../history';
import { lookUp, NOT_LEARNT } from '../memo-table';
import { OutcomeField } from '../outcomes';
import { idIn } from '../packing';
import { DISABLED } from '../phases';
import type { Tables } from '../tables';
import { MoveField, type MoveList } from './move-list';

/**
 * Replaces each move with one for each way that its choices can go, given the shared variables as
 * they are. A move that a barrier forbids is dropped.
 */
export function resolveMoves(tables: Tables, moves: MoveList): void {
  const { sharedSlots, refinements, width } = tables;
  const { fields } = tables.packing;
  const { words: source, stride } = moves.states;
  const code = tables.code.words;

  const found = moves.end;
  let end = found;
  for (let move = 0; move < found; move += MoveField.Words) {
    const state = moves.words[move + MoveField.State];
    const unit = moves.words[move + MoveField.Unit];
    const pending = moves.words[move + MoveField.Outcome];
    const start = state * stride;
    let outcome = pending;
    for (const shared of sharedSlots[unit])
      outcome = lookUp(refinements, outcome, idIn(fields, source, start, shared));
    if (outcome === NOT_LEARNT) {
      moves.skip(state, 'refinement', unit, idIn(fields, source, start, unit), pending);
      continue;
    }
    if (tables.keepsPhases) {
      const history = idIn(fields, source, start, width - 1);
      const stalled = moves.stalled[state - moves.from];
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
