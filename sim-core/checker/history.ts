/** A state's last slot is its *history*: a bit for each word of each block, which is the last value written to it. */
import { isStaleRead, Writers } from '../model/monitors/read-rule';
import { OutcomeField, Performed, PERFORMED_BITS } from './outcomes';
import { advancePhase, STALE } from './phases';
import type { Tables } from './tables';

/** The history after a step of one of a block's units; or else `STALE`, or `DISABLED` if a barrier forbids the step. */
export function historyAfter(
  tables: Tables,
  before: number,
  outcome: number,
  block: number,
  stalled: number,
  inFlight: number,
): number {
  const { consistency, words } = tables;
  const code = tables.code.words;
  if (tables.keepsPhases)
    return advancePhase(before, code, outcome, stalled, tables.nodes, tables.controllers, words);
  let after = before;
  for (let word = 0; word < words; word++) {
    const bit = block * words + word;
    const performed: Performed =
      code[outcome + OutcomeField.Performed] >> (PERFORMED_BITS * word + ((before >> bit) & 1));
    if ((performed & Performed.StaleAt0) !== 0) {
      const isInexcusable = (performed & Performed.InexcusableAt0) !== 0;
      if (isStaleRead(consistency, isInexcusable, inFlight, Writers.Nobody, 0)) return STALE;
    }
    after ^= ((performed & Performed.Changes0) >> 2) << bit;
  }
  return after;
}

/** `blocks` says where each block goes. */
export function renamedHistory(history: number, blocks: readonly number[], words: number): number {
  let renamed = 0;
  for (let block = 0; block < blocks.length; block++)
    renamed |= historyOfBlock(history, block, words) << (blocks[block] * words);
  return renamed;
}

export function historyOfBlock(history: number, block: number, words: number): number {
  return (history >> (block * words)) & ((1 << words) - 1);
}
