import { Batch } from '../batch';
import type { Tables } from '../tables';
import type { Vectors } from '../vectors';
import { findMoves } from './find-moves';
import { MoveList } from './move-list';
import { QueueRule } from './queue-rule';
import { resolveMoves } from './resolve-moves';
import { StateView } from './state-view';
import { takeMoves } from './take-moves';

/** Few enough that their moves stay in the nearest cache. */
const STATES_PER_PASS = 128;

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

  constructor(tables: Tables) {
    this.view = new StateView(tables);
    this.queues = new QueueRule(this.view);
  }

  /** Appends to the batch. A state that meets a gap in the tables must be expanded again. */
  expand(states: Vectors, from: number, to: number, onlyJudges = false): void {
    const { view, moves, batch } = this;
    const { tables } = view;
    for (let first = from; first < to; first += STATES_PER_PASS) {
      moves.begin(states, first, Math.min(to, first + STATES_PER_PASS));
      findMoves(view, moves, onlyJudges && tables.queues === 0);
      if (tables.needsResolving) resolveMoves(tables, moves);
      if (tables.queues > 0) this.queues.admit(moves, onlyJudges);
      if (onlyJudges) continue;
      takeMoves(tables, moves);
      batch.transitions += moves.countOfExpanded();
    }
  }
}
