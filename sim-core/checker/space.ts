import { keepsDefaultInvariant } from '../../compiler/ir/program';
import type { FailureKind } from '../coherence/halt';
import type { TraceStep } from '../scenario/counterexample-schema';
import { Batch, decodeMove, Expander } from './expander';
import type { Memo } from './memo';
import { addressOfBlock, FAILURES, Restart } from './model';
import { UnitField } from './tables';
import { Access, permuteUnit } from './unit';
import { allocateVectors, vectorAt, type Vectors } from './vectors';

export interface Successor {
  step: TraceStep;
  vector: Int32Array;
  /** Of the step, or of the state that it leads to. */
  failure?: FailureKind;
}

/** The state space as a graph, with real node numbers. It is for traces, not for the inner loop. */
export class Space {
  readonly expander: Expander;
  private readonly batch: Batch;
  private readonly single: Vectors;
  private readonly verdicts = new Map<string, boolean>();
  private readonly checksSingleWriter: boolean;
  private readonly hasInvariants: boolean;

  constructor(readonly memo: Memo) {
    const { program } = memo.shape.executable;
    this.expander = new Expander(memo.tables, memo);
    this.batch = new Batch(memo.tables);
    this.single = allocateVectors(memo.tables, 1);
    this.checksSingleWriter = keepsDefaultInvariant(program);
    this.hasInvariants = program.invariants.length > 0;
  }

  get start(): Int32Array {
    return Int32Array.from(this.memo.initial);
  }

  /** The processors that are stalled, as bits. */
  stalledIn(vectors: ArrayLike<number>, start: number): number {
    const { units, unitSlots } = this.memo.tables;
    let stalled = 0;
    for (let slot = 0; slot < unitSlots; slot++)
      stalled |= units.words[vectors[start + slot] * UnitField.Words + UnitField.Stalled];
    return stalled;
  }

  /** What is wrong with a state, if anything. */
  judge({ ids: vectors, span }: Vectors, index: number): FailureKind | undefined {
    const start = index * span;
    const { units, unitSlots, unitsPerBlock, width } = this.memo.tables;
    const { words } = units;
    let stalled = 0;
    for (let first = 0; first < unitSlots; first += unitsPerBlock) {
      let valid = 0;
      let writable = 0;
      for (let slot = first; slot < first + unitsPerBlock; slot++) {
        const row = vectors[start + slot] * UnitField.Words;
        stalled |= words[row + UnitField.Stalled];
        valid |= words[row + UnitField.Valid];
        writable |= words[row + UnitField.Writable];
      }
      if (this.checksSingleWriter && writable !== 0 && (valid & (valid - 1)) !== 0)
        return 'coherence';
      if (
        this.hasInvariants &&
        !this.holdsInvariants(vectors.subarray(start + first, start + first + unitsPerBlock))
      )
        return 'coherence';
    }
    if (stalled === 0) return undefined;
    for (let slot = unitSlots; slot < width - 1; slot++)
      if (vectors[start + slot] !== 0) return undefined;
    return 'deadlock';
  }

  successors(vector: Int32Array): Successor[] {
    const { batch } = this;
    batch.clear();
    this.single.ids.set(vector);
    this.expander.expand(this.single, 0, batch);
    const successors = Array.from({ length: batch.count }, (_, at): Successor => ({
      step: this.describe(vector, batch.labels[at]),
      vector: vectorAt(batch.vectors, at),
      failure: this.judge(batch.vectors, at),
    }));
    for (let at = 0; at < batch.failures.length; at += 3) {
      successors.push({
        step: this.describe(vector, batch.failures[at + 2]),
        vector,
        failure: FAILURES[batch.failures[at]],
      });
    }
    return successors;
  }

  private describe(vector: Int32Array, label: number): TraceStep {
    const { memo } = this;
    const { tables, shape } = memo;
    const { events } = shape.executable.program;
    const { slot, index } = decodeMove(label);
    const unit = slot < tables.unitSlots ? memo.unit(vector[slot]) : undefined;
    const stimulus = unit
      ? memo.stimuliOf(unit)[index]
      : {
          packet: memo.packet(tables.channels.words[2 * (vector[slot] * tables.positions + index)]),
        };
    if ('packet' in stimulus) {
      const { event, block } = stimulus.packet;
      const [from, to] = [stimulus.packet.from, stimulus.packet.to].map((it) =>
        it === shape.model.nodes ? ('directory' as const) : it,
      );
      return {
        action: 'deliver',
        message: events[event].name,
        from,
        to,
        address: addressOfBlock(block),
        ...(index > 0 && { passing: index }),
      };
    }
    const { node } = stimulus;
    const address = addressOfBlock(unit?.block ?? 0);
    if ('raise' in stimulus)
      return { action: 'raise', operation: events[stimulus.raise].name, node, address };
    return stimulus.access === Access.Read
      ? { action: 'read', node, address }
      : { action: 'write', node, address, value: stimulus.access - Access.Write0 };
  }

  /** An invariant sees a block's home and every cache's tag, so those are what its verdicts are kept by. */
  private holdsInvariants(ids: Vectors['ids']): boolean {
    const { memo } = this;
    const { shape, stepper, permutations } = memo;
    const units = Array.from(ids, (it) => memo.unit(it));
    const { block } = units[0];
    const home = shape.homeOf(block);
    const tags = units.flatMap((it) =>
      it.locals.flatMap(({ controller, tag }) => (controller < shape.model.nodes ? tag : [])),
    );
    const homeSlot = shape.unitSlot(0, home);
    const key = `${ids[homeSlot]} ${tags.join('')}`;
    let holds = this.verdicts.get(key);
    if (holds === undefined) {
      const [first, ...others] = permutations.map((nodes) => {
        const { locals } = permuteUnit(shape.executable.layout, units[homeSlot], nodes);
        return stepper.holdsInvariants(
          block,
          locals[locals.length - 1],
          tags.map((_, node) => tags[nodes.indexOf(node)]),
        );
      });
      if (others.some((it) => it !== first)) throw new Restart('no symmetry');
      this.verdicts.set(key, (holds = first));
    }
    return holds;
  }
}
