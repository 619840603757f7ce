import type { FailureKind } from '../coherence/halt';
import type { TraceStep } from '../scenario/counterexample-schema';
import { Batch } from './expander';
import { FAILURES } from './model';
import { Scout, scoutRange, type Findings, type Scouts } from './scout';
import type { Space } from './space';
import { StateStore } from './state-store';
import { allocateVectors, areEqual, hashOf, type Vectors } from './vectors';

const STATES_PER_ROUND = 1 << 15;
/** Fewer than this are not worth handing to another thread. */
const LEAST_SHARED = 1 << 12;

export interface Found {
  failure: FailureKind;
  /** The state that is wrong, or from which a step fails. */
  state: number;
  isStep: boolean;
}

/** Breadth-first, a level at a time, so that the first failure found is as near the start as any. */
export class Search {
  readonly store: StateStore;
  transitions = 0;
  /** Where each level starts. */
  readonly levels = [0];
  private readonly scout: Scout;
  private readonly single: Vectors;
  private readonly found: Found[] = [];

  constructor(
    readonly space: Space,
    private readonly scouts?: Scouts,
  ) {
    const { tables } = space.memo;
    this.store = new StateStore(tables);
    this.single = allocateVectors(tables, 1);
    this.scout = new Scout(space.expander, tables, this.store);
  }

  /** `mayGoOn` is asked between rounds. Says `incomplete` if it refuses before a failure has been found. */
  run(mayGoOn: () => boolean): Found | 'ok' | 'incomplete' {
    const { store, levels, found } = this;
    this.scout.offer(this.canonical(this.space.start), 1, this.take);
    for (let next = 0; next < store.count && found.length === 0;) {
      const end = store.count;
      levels.push(end);
      // The level is finished even after a failure, so that the verdict does not depend on the order within it.
      for (; next < end; next = Math.min(end, next + STATES_PER_ROUND)) {
        if (!mayGoOn()) return this.firstFound() ?? 'incomplete';
        this.round(next, Math.min(end, next + STATES_PER_ROUND));
      }
    }
    return this.firstFound() ?? 'ok';
  }

  /** The steps to a state, or to the failure one step on. No parents are kept: each is searched for in the level before. */
  traceTo({ state, isStep, failure }: Found): TraceStep[] {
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
    const last = isStep
      ? space.successors(vector).find((it) => it.failure === failure && it.vector === vector)
      : undefined;
    return last ? [...steps, last.step] : steps;
  }

  /** Negative if neither it nor any of its images has been seen. */
  indexOf(vector: Int32Array): number {
    const canonical = this.canonical(vector);
    return this.store.find(canonical, 0, hashOf(canonical, 0));
  }

  private canonical(vector: Int32Array): Vectors {
    this.single.ids.set(vector);
    this.space.expander.canonicalise(this.single, 0);
    return this.single;
  }

  private firstFound(): Found | undefined {
    return FAILURES.flatMap((kind) => this.found.filter((it) => it.failure === kind)).at(0);
  }

  private readonly take = (vectors: Vectors, index: number, hash: number): void => {
    if (!this.store.add(vectors, index, hash)) return;
    const failure = this.space.judge(vectors, index);
    if (failure !== undefined) this.note({ failure, state: this.store.count - 1, isStep: false });
  };

  private note(found: Found): void {
    if (!this.found.some((it) => it.failure === found.failure)) this.found.push(found);
  }

  private round(from: number, to: number): void {
    const { scouts, store } = this;
    if (scouts === undefined || to - from < LEAST_SHARED)
      return this.tally(this.scout.visit(from, to, this.take));
    const { tables } = this.space.memo;
    const cut = (part: number): number =>
      from + Math.floor(((to - from) * part) / (scouts.count + 1));
    scouts.dispatch(
      tables,
      store,
      Array.from({ length: scouts.count }, (_, at) => [cut(at + 1), cut(at + 2)]),
    );
    for (const findings of [scoutRange(tables, store, from, cut(1)), ...scouts.collect()]) {
      const { fresh, freshCount, skipped } = findings;
      this.scout.offer(fresh, freshCount, this.take);
      this.tally(findings);
      for (const index of skipped) this.tally(this.scout.visit(index, index + 1, this.take));
    }
  }

  private tally({ transitions, failures }: Pick<Findings, 'transitions' | 'failures'>): void {
    this.transitions += transitions;
    for (let at = 0; at < failures.length; at += 3)
      this.note({ failure: FAILURES[failures[at]], state: failures[at + 1], isStep: true });
  }

  private parentOf(child: number, level: number): number {
    const { store, space } = this;
    const batch = new Batch(store.vectors);
    for (let index = this.levels[level]; ; index++) {
      batch.clear();
      space.expander.expand(store.vectors, index, batch);
      for (let at = 0; at < batch.count; at++) {
        space.expander.canonicalise(batch.vectors, at);
        if (areEqual(batch.vectors, at, store.vectors, child)) return index;
      }
    }
  }
}
