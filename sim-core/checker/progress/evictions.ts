import { Consistency, Fault } from '../../../compiler/ir/program';
import { canEvictIn, evictingKinds } from '../../../compiler/ir/storage-use';
import { Tag } from '../../../compiler/ir/tags';
import type { TraceStep } from '../../model/trace-step';
import { addressOfWord } from '../model';
import { bitsOfSlots } from '../packing';
import { barrierMembers } from '../phases';
import type { ProtocolSpace, Transition } from '../protocol-space';
import { type Search, STATES_PER_BUDGET_CHECK } from '../search';
import type { Outcome } from '../stepper';
import { stimuliOf } from '../stimuli';
import type { Local, Unit } from '../unit';
import { type Ending, type ProgressCheck, Subgraph } from './subgraph';

/** One cache's copy of one block. */
interface Copy {
  block: number;
  node: number;
  slot: number;
}

/**
 * Looks for a frame that cannot be freed. Whenever nothing is in flight, a miss for some other
 * block may want any frame. A run then raises `EVICT`, and again each time that the copy comes to rest.
 */
export class EvictionCheck implements ProgressCheck {
  private readonly copies: Copy[];

  constructor(
    private readonly search: Search<TraceStep>,
    private readonly space: ProtocolSpace,
  ) {
    const { shape } = space.memo;
    const caches = evictingKinds(shape.executable.program).flatMap((kind) =>
      shape.topology.controllersOf(kind),
    );
    // A home that is also a cache has the memory for its copy, which takes no frame.
    this.copies = [...Array(shape.model.blocks).keys()].flatMap((block) =>
      caches
        .filter((node) => node !== shape.homeOf(block))
        .map((node) => ({ block, node, slot: shape.unitSlot(block, node) })),
    );
  }

  findFirst(mayGoOn: () => boolean): number | 'ok' | 'incomplete' {
    const { store } = this.search;
    const scratch = this.space.start;
    const leavesAtOnce = new Set<string>();
    // Few states are at rest, and the others can be passed over while they are still packed.
    const { words, stride } = store.vectors;
    const channelBits = bitsOfSlots(
      store.packing,
      this.space.memo.tables.firstChannel,
      scratch.length - 1,
    );
    for (let state = 0; state < store.count; state++) {
      if (state % STATES_PER_BUDGET_CHECK === 0 && !mayGoOn()) return 'incomplete';
      let inFlight = 0;
      for (let at = 0; at < stride; at++) inFlight |= words[state * stride + at] & channelBits[at];
      if (inFlight !== 0) continue;
      const vector = store.idsAt(state, scratch);
      if (!this.isAtRest(vector)) continue;
      for (const copy of this.copies) {
        if (!this.holdsFrame(vector, copy)) continue;
        const slots = [copy.slot, ...this.space.memo.tables.sharedSlots[copy.slot]];
        const key = `${copy.slot} ${copy.node} ${slots.map((slot) => vector[slot]).join()}`;
        if (leavesAtOnce.has(key)) continue;
        const outcomes = this.outcomesOfEvict(vector, copy);
        if (outcomes.every(({ unit }) => localOf(unit, copy).tag === Tag.Invalid))
          leavesAtOnce.add(key);
        else if (this.judge(vector.slice(), copy)) return state;
      }
    }
    return 'ok';
  }

  endingFrom(vector: Int32Array): Ending {
    return this.copies.flatMap(
      (copy) => (this.holdsFrame(vector, copy) && this.judge(vector, copy)) || [],
    )[0];
  }

  private judge(vector: Int32Array, copy: Copy): Ending | undefined {
    const { space } = this;
    const { catalogue, shape } = space.memo;
    const { program } = shape.executable;
    const { state } = localOf(catalogue.unit(copy.slot, vector[copy.slot]), copy);
    if (!canEvictIn(program, program.states[state])) return { failure: 'deadlock', steps: [] };

    // Only a new state or a message makes a run ask again.
    const futile = this.outcomesOfEvict(vector, copy).find(({ unit, sends }) => {
      const after = localOf(unit, copy);
      return after.tag !== Tag.Invalid && after.state === state && sends.length === 0;
    });
    if (futile) {
      const choices = futile.choices.map((choice) => choice.value);
      const address = addressOfWord(shape.model, copy.block, 0);
      const step: TraceStep = {
        action: 'raise',
        operation: 'EVICT',
        node: shape.topology.nameOf(copy.node),
        address,
        ...(choices.some(Boolean) && { choices }),
      };
      return { failure: 'deadlock', steps: [step] };
    }

    const graph = new Subgraph(
      space,
      (from, transition) =>
        this.holdsFrame(transition.vector, copy) &&
        (space.isDelivery(transition) ||
          (this.isAtRest(from) && this.evicts(from, transition, copy))),
    );
    const start = graph.vertexAt(vector);
    const cycle = graph.pathTo(start, (edge) => edge.to === start);
    return cycle && { failure: 'livelock', steps: graph.stepsOf(cycle), repeatsFrom: 0 };
  }

  /** During a barrier, some processors cannot miss. */
  private isAtRest(vector: Int32Array): boolean {
    const { consistency, words, firstChannel } = this.space.memo.tables;
    const last = vector.length - 1;
    for (let slot = firstChannel; slot < last; slot++) if (vector[slot] !== 0) return false;
    return consistency !== Consistency.Phased || barrierMembers(vector[last], words) === 0;
  }

  private holdsFrame(vector: Int32Array, copy: Copy): boolean {
    return (
      localOf(this.space.memo.catalogue.unit(copy.slot, vector[copy.slot]), copy).tag !==
      Tag.Invalid
    );
  }

  private outcomesOfEvict(vector: Int32Array, { slot, node }: Copy): Outcome[] {
    return this.space.memo.outcomesAt(vector, slot, {
      node,
      raise: Fault.EVICT,
      values: [],
      word: 0,
    });
  }

  private evicts(from: Int32Array, { slot, index }: Transition, copy: Copy): boolean {
    const { memo } = this.space;
    if (slot !== copy.slot) return false;
    const stimulus = stimuliOf(memo.shape, memo.catalogue.unit(slot, from[slot]))[index];
    return (
      'raise' in stimulus && stimulus.raise === Number(Fault.EVICT) && stimulus.node === copy.node
    );
  }
}

function localOf({ locals }: Unit, { node }: Copy): Local {
  return locals[locals.length === 1 ? 0 : node];
}
