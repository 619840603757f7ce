import { NO_MOVE } from '../batch';
import { FAILURES } from '../model';
import { Move, OutcomeField } from '../outcomes';
import { MoveField, type MoveList } from './move-list';
import type { StateView } from './state-view';

const DEADLOCK = FAILURES.indexOf('deadlock');

/**
 * No queue is part of the state. An arrival can be put off for any time, so any message that may be
 * delivered can be a head. Nothing can move if each queue with a message has one that would block it.
 */
export class QueueRule {
  private readonly loads: Int32Array;
  private readonly isBlocked: Uint8Array;

  constructor(private readonly view: StateView) {
    this.loads = new Int32Array(view.tables.queues);
    this.isBlocked = new Uint8Array(view.tables.queues);
  }

  /** Drops the moves that stall or lack room. A processor's counts as blocked only if nothing else is pending. */
  admit(moves: MoveList, onlyJudges: boolean): void {
    const { isBlocked } = this;
    const { queueBySlot, firstChannel } = this.view.tables;
    const code = this.view.tables.code.words;
    const { words: list, end, from, batch } = moves;
    let kept = 0;
    for (let move = 0; move < end;) {
      const state = list[move + MoveField.State];
      const isIdle = (this.view.busy[state - from] | this.view.stalled[state - from]) === 0;
      let open = this.measure(state - from);
      let isAnyBlocked = false;
      for (; move < end && list[move + MoveField.State] === state; move += MoveField.Words) {
        const slot = list[move + MoveField.Slot];
        const outcome = list[move + MoveField.Outcome];
        if (onlyJudges && slot >= firstChannel) batch.heads.push({ slot, outcome });
        if (this.hasRoom(code, outcome)) {
          for (let at = 0; at < Number(MoveField.Words); at++) list[kept++] = list[move + at];
          continue;
        }
        if (slot >= firstChannel) {
          open -= 1 - isBlocked[queueBySlot[slot]];
          isBlocked[queueBySlot[slot]] = 1;
        } else if (!isIdle || code[outcome + OutcomeField.Move] === Number(Move.Other)) continue;
        isAnyBlocked = true;
        if (onlyJudges) batch.blocked.push(list[move + MoveField.Label]);
      }
      const isExcused = moves.isIncoherent[state - from] | moves.isSkipped[state - from];
      if (isAnyBlocked && open === 0 && isExcused === 0) moves.fail(DEADLOCK, state, NO_MOVE);
    }
    moves.end = kept;
  }

  /** Fills in the loads, and returns how many queues have a message. */
  private measure(place: number): number {
    const { view, loads, isBlocked } = this;
    let busy = 0;
    for (let queue = 0; queue < loads.length; queue++) loads[queue] = isBlocked[queue] = 0;
    for (let which = 0; which < view.busy[place]; which++) {
      const channel = view.busyChannel(place, which);
      const queue = view.tables.queueBySlot[channel];
      if (loads[queue] === 0) busy++;
      loads[queue] += view.messagesIn(place, channel);
    }
    return busy;
  }

  private hasRoom(code: Int32Array, outcome: number): boolean {
    const limits = code[outcome + OutcomeField.Limits];
    for (let at = limits + 1, end = at + 2 * code[limits]; at < end; at += 2)
      if (this.loads[code[at]] > code[at + 1]) return false;
    return true;
  }
}
