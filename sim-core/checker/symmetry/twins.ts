/** Where symmetry could not be proven, each step and each verdict is compared with its renamings, its *twins*. */
import type { Catalogue } from '../catalogue';
import { permuteVariables } from '../commons';
import { keyOfUnit } from '../keys';
import { NO_SYMMETRY, Restart } from '../model';
import { effectOf } from '../outcomes';
import type { Shape } from '../shape';
import { type Outcome, STALLS, type Stimulus } from '../stepper';
import { permutePacket } from '../unit';
import type { Held } from './orbits';
import type { Swap } from './swaps';

/** A unit and then its shared variables, and what happens to them. */
interface Step {
  held: Held[];
  stimulus: Stimulus;
  outcomes: Outcome[];
}

/** Each check throws a `Restart` if the protocol tells two twins apart. */
export class Twins {
  constructor(
    private readonly shape: Shape,
    private readonly catalogue: Catalogue,
    private readonly swaps: readonly Swap[],
  ) {}

  checkStep(first: Step, outcomesOf: (held: Held[], stimulus: Stimulus) => Outcome[]): void {
    const twins = new Map([[JSON.stringify([first.held, first.stimulus]), first]]);
    for (const step of twins.values())
      for (const swap of this.swaps.keys()) {
        const held = step.held.map((value) => this.catalogue.orbits.imageOf(value, swap));
        const stimulus = this.renamedStimulus(step.stimulus, this.swaps[swap]);
        const key = JSON.stringify([held, stimulus]);
        const twin = twins.get(key) ?? { held, stimulus, outcomes: outcomesOf(held, stimulus) };
        twins.set(key, twin);
        const [[slot]] = step.held;
        const expected = step.outcomes.map((outcome) => this.renamedOutcome(outcome, slot, swap));
        if (summarise(twin.outcomes) !== summarise(expected)) throw new Restart(NO_SYMMETRY);
      }
  }

  /** `first` and its twins are given in the order of their slots. */
  checkVerdict(first: Held[], verdictOn: (held: Held[]) => boolean): void {
    const verdict = verdictOn(first);
    const twins = new Map([[first.join(), first]]);
    for (const held of twins.values())
      for (const swap of this.swaps.keys()) {
        const twin = held
          .map((value) => this.catalogue.orbits.imageOf(value, swap))
          .sort(([a], [b]) => a - b);
        if (twins.has(twin.join())) continue;
        twins.set(twin.join(), twin);
        if (verdictOn(twin) !== verdict) throw new Restart(NO_SYMMETRY);
      }
  }

  private renamedStimulus(stimulus: Stimulus, swap: Swap): Stimulus {
    return 'packet' in stimulus
      ? { packet: permutePacket(this.shape.executable.layout, stimulus.packet, swap) }
      : { ...stimulus, node: swap.controllers[stimulus.node] };
  }

  private renamedOutcome(outcome: Outcome, slot: number, at: number): Outcome {
    if (outcome.failure) return outcome;
    const { catalogue } = this;
    const { layout } = this.shape.executable;
    const swap = this.swaps[at];
    const unit: Held = [slot, catalogue.unitId(slot, outcome.unit)];
    return {
      ...outcome,
      unit: catalogue.unit(...catalogue.orbits.imageOf(unit, at)),
      shared: outcome.shared.map((common) => permuteVariables(layout, common, swap)),
      notes: outcome.notes.map((note) =>
        'node' in note ? { ...note, node: swap.controllers[note.node] } : note,
      ),
      sends: outcome.sends.map((packet) => permutePacket(layout, packet, swap)),
    };
  }
}

/** Neither the order of the choices matters, nor that of messages for different channels. */
function summarise(outcomes: readonly Outcome[]): string {
  const summaries = outcomes.map((outcome) => {
    const { failure, unit, shared, notes, sends, limits } = outcome;
    if (failure) return failure;
    const sent = sends.toSorted((a, b) => a.to - b.to);
    const effects = [effectOf(outcome), limits === STALLS, shared, notes, sent];
    return keyOfUnit(unit) + JSON.stringify(effects);
  });
  return summaries.sort().join('\n');
}
