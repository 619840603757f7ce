import type { FailureKind } from '../model/halt';
import type { Packing } from './packing';
import type { SharedRounds } from './threads/shared-rounds';
import type { Vectors } from './vectors';

/** Few enough that their successors stay in the cache. */
export const STATES_AT_ONCE = 1024;

/** What came of expanding some states, apart from their successors. */
export interface Remarks {
  /** Triples: an index into `FAILURES`, the state, and the move that fails or else `NO_MOVE`. */
  failures: number[];
  /** The states that could not be expanded yet. */
  skipped: readonly { state: number }[];
}

/** The successors of some states, in canonical form. Among them are all that are new. */
export interface Findings extends Remarks {
  vectors: Vectors;
  count: number;
  transitions: number;
}

export interface Successor<Step> {
  step: Step;
  /** For a step that fails, this is the very vector that the step starts from. */
  vector: Int32Array;
  /** Of the step, or of the state that it leads to. */
  failure?: FailureKind;
}

/** Anything that offers states and their successors. A state is a short vector of small numbers. */
export interface StateSpace<Step> {
  readonly start: Int32Array;
  /** It may change whenever the space learns more of itself. */
  readonly packing: Packing;
  /** How many states can be expanded in a moment, after which the search looks at its budget. */
  readonly statesPerRound: number;
  /** Present if other threads can help. */
  readonly sharedRounds?: SharedRounds;
  /** The packed form of the one state that stands for this one and for all that are symmetric to it. */
  canonical(vector: Int32Array): Vectors;
  /** The inner loop. It skips any state that would need the space to learn more. */
  expandRange(states: Vectors, from: number, to: number): Findings;
  /** Returns nothing if it had to learn more first. Ask again, with the states in the new packing. */
  expandOne(states: Vectors, index: number): Findings | undefined;
  /** With the steps that lead to them, for a trace. It may be slow. */
  successors(vector: Int32Array): Successor<Step>[];
}
