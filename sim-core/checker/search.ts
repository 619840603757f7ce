import type { FailureKind } from '../model/halt';
import { NO_MOVE } from './batch';
import { FAILURES } from './model';
import { type Findings, type Remarks, STATES_AT_ONCE, type StateSpace } from './state-space';
import { StateStore } from './state-store';

export const STATES_PER_BUDGET_CHECK = 1 << 16;

/** Learning a step takes about as long as expanding this many states. */
const COST_OF_LEARNING = 64;

export interface Found {
  failure: FailureKind;
  /** The state that is wrong, or from which a step fails. */
  state: number;
  isStep: boolean;
}

/** Breadth-first, a level at a time, so that the first failure found is as near the start as any. */
export class Search<Step> {
  readonly store: StateStore;
  transitions = 0;
  /** Where each level starts. */
  readonly levels = [0];

  private readonly found: Found[] = [];

  constructor(private readonly space: StateSpace<Step>) {
    this.store = new StateStore(space.packing, space.sharedRounds?.crew);
  }

  /** `mayGoOn` is asked between rounds. Says `incomplete` if it refuses before a failure has been found. */
  run(mayGoOn: () => boolean): Found | 'ok' | 'incomplete' {
    const { store, levels, found, space } = this;
    const perRound = space.statesPerRound;
    store.addAll(space.canonical(space.start), 1);
    for (let next = 0; next < store.count && found.length === 0;) {
      const end = store.count;
      levels.push(end);
      // The level is finished even after a failure, so that the verdict does not depend on the order within it.
      for (; next < end; next = Math.min(end, next + perRound)) {
        const isFinished = mayGoOn() && this.round(next, Math.min(end, next + perRound), mayGoOn);
        if (!isFinished) return this.firstFound() ?? 'incomplete';
      }
    }
    return this.firstFound() ?? 'ok';
  }

  /** The steps to a state that is wrong, or to the failure one step on. */
  traceTo({ state, isStep, failure }: Found): { steps: Step[]; end: Int32Array } {
    const { steps, end } = this.pathTo(state);
    const last = isStep
      ? this.space.successors(end).find((it) => it.failure === failure && it.vector === end)
      : undefined;
    return { steps: last ? [...steps, last.step] : steps, end };
  }

  /** The steps to some renaming of a state. No parents are kept: each is searched for in the level before. */
  pathTo(state: number): { steps: Step[]; end: Int32Array } {
    const { space } = this;
    const path = [state];
    for (let level = this.levels.findLastIndex((it) => it <= state); level > 0; level--)
      path.unshift(this.parentOf(path[0], level - 1));
    const steps = [];
    let vector = space.start;
    for (const index of path.slice(1)) {
      const [next] = space
        .successors(vector)
        .filter((it) => it.vector !== vector && this.indexOf(it.vector) === index);
      steps.push(next.step);
      vector = next.vector;
    }
    return { steps, end: vector };
  }

  /** Negative if neither it nor any of its images has been seen. */
  indexOf(vector: Int32Array): number {
    this.followPacking();
    return this.store.indexOf(this.space.canonical(vector), 0);
  }

  /** The canonical successors of a stored state, whatever must be learnt to find them. */
  successorsOf(index: number): Findings {
    for (;;) {
      this.followPacking();
      const findings = this.space.expandOne(this.store.vectors, index);
      if (findings !== undefined) return findings;
    }
  }

  private followPacking(): void {
    const { packing } = this.space;
    if (this.store.packing !== packing) this.store.repack(packing, this.space.start.length);
  }

  /** A state that is wrong lies a step nearer than a step that fails. */
  private firstFound(): Found | undefined {
    const rank = ({ isStep, failure }: Found): number =>
      Number(isStep) * FAILURES.length + FAILURES.findIndex((it) => it === failure);
    return this.found.toSorted((a, b) => rank(a) - rank(b)).at(0);
  }

  /** Skipped states wait for the round's end, so that the order of the states does not depend on the threads. */
  private round(from: number, to: number, mayGoOn: () => boolean): boolean {
    const skipped = this.expand(from, to);
    const perCheck = Math.ceil(this.space.statesPerRound / COST_OF_LEARNING);
    for (const [at, state] of skipped.entries()) {
      if ((at + 1) % perCheck === 0 && !mayGoOn()) return false;
      this.keep(this.successorsOf(state));
    }
    return true;
  }

  /** Returns the states that were skipped, in order. */
  private expand(from: number, to: number): Int32Array {
    const { space, store } = this;
    const skipped: number[] = [];
    if (space.sharedRounds?.isWorthwhile(store.count, to - from)) {
      const { transitions, remarks } = space.sharedRounds.run(store, from, to);
      this.transitions += transitions;
      for (const remark of remarks) {
        this.noteFailures(remark);
        for (const { state } of remark.skipped) skipped.push(state);
      }
    } else {
      for (let first = from; first < to; first += STATES_AT_ONCE) {
        const findings = space.expandRange(
          store.vectors,
          first,
          Math.min(to, first + STATES_AT_ONCE),
        );
        this.keep(findings);
        for (const { state } of findings.skipped) skipped.push(state);
      }
    }
    return Int32Array.from(skipped).sort();
  }

  private keep(findings: Findings): void {
    this.store.addAll(findings.vectors, findings.count);
    this.transitions += findings.transitions;
    this.noteFailures(findings);
  }

  private noteFailures({ failures }: Remarks): void {
    for (let at = 0; at < failures.length; at += 3) {
      const [failure, isStep] = [FAILURES[failures[at]], failures[at + 2] !== NO_MOVE];
      if (!this.found.some((it) => it.failure === failure && it.isStep === isStep))
        this.found.push({ failure, state: failures[at + 1], isStep });
    }
  }

  private parentOf(child: number, level: number): number {
    for (let index = this.levels[level]; ; index++) {
      const { vectors, count } = this.successorsOf(index);
      for (let at = 0; at < count; at++)
        if (this.store.indexOf(vectors, at) === child) return index;
    }
  }
}
