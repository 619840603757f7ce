import { Batch } from '../batch';
import type { Packing } from '../packing';
import type { Tables } from '../tables';
import type { Vectors } from '../vectors';
import type { Express } from './express';
import { expressFor } from './express';
import { findMoves, judgeStates } from './find-moves';
import { MoveList } from './move-list';
import { QueueRule } from './queue-rule';
import { resolveMoves } from './resolve-moves';
import { STATES_PER_PASS, StateView } from './state-view';
import { takeMoves } from './take-moves';

/** Until so many states have been expanded, the packing changes too often for code that is written for it. */
const LEAST_FOR_EXPRESS = 50_000;

/**
 * The inner loop: judges states and finds their successors, by table look-ups alone. Each pass is a
 * tight loop over the moves of many states, and a model pays only for the passes that it needs.
 * It only reads the tables, so each thread can have one.
 */
export class Kernel {
  readonly batch = new Batch();
  private readonly moves = new MoveList(STATES_PER_PASS, this.batch);
  private readonly view: StateView;
  private readonly queues: QueueRule;
  private compiled?: { packing: Packing; express?: Express };

  constructor(tables: Tables) {
    this.view = new StateView(tables);
    this.queues = new QueueRule(this.view);
  }

  /** As `expand`, but the successors have no labels. */
  expandQuickly(states: Vectors, from: number, to: number): void {
    const { batch } = this;
    const { tables } = this.view;
    if (from >= LEAST_FOR_EXPRESS && this.compiled?.packing !== tables.packing)
      this.compiled = { packing: tables.packing, express: expressFor(tables) };
    const express = from >= LEAST_FOR_EXPRESS ? this.compiled?.express : undefined;
    if (express === undefined) return this.expand(states, from, to);
    for (let next = from; next < to; next++) {
      batch.reserve((to - next) * tables.mostMoves);
      next = express(tables, states.words, next, to, batch);
      if (next < to) this.expand(states, next, next + 1);
    }
  }

  /** Appends to the batch. A state that meets a gap in the tables must be expanded again. */
  expand(states: Vectors, from: number, to: number, onlyJudges = false): void {
    const { view, moves, batch } = this;
    const { tables } = view;
    for (let first = from; first < to; first += STATES_PER_PASS) {
      const count = Math.min(to - first, STATES_PER_PASS);
      view.load(states, first, count);
      moves.begin(states, first, first + count);
      judgeStates(view, moves);
      if (onlyJudges && tables.queues === 0) continue;
      findMoves(view, moves);
      if (tables.needsResolving) resolveMoves(view, moves);
      if (tables.queues > 0) this.queues.admit(moves, onlyJudges);
      if (onlyJudges) continue;
      takeMoves(view, moves);
      batch.transitions += moves.countOfExpanded();
    }
  }
}
