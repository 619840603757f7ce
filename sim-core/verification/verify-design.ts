import { type Compilation, compile } from '../../compiler/compile';
import type { Design, Half } from '../../compiler/designs/design';
import { plural } from '../../compiler/diagnostics';
import { locate, type Location, type SourceFile, type Span } from '../../compiler/source';
import type { Settings } from '../assembly/schema';
import { Budget, type BudgetOptions } from '../checker/budget';
import { checkInterleavings, type Interleavings } from '../checker/interleavings';
import type { Files } from '../host/files';
import { importResolver } from '../host/library';
import { MEMORY_MODELS } from '../model/store-buffer';
import {
  activitiesOf,
  checkedShape,
  checksOfDesign,
  type DesignCheck,
  DesignSystem,
  INCOMING_BUFFERS,
  TRAFFIC,
} from '../parts/interfaces';
import type { Failure } from '../results/result';
import { type DesignModel } from '../workloads/interleaving-schema';
import type { Scope } from './scope';

const FEW_MESSAGES = 2;

export interface DesignOptions extends BudgetOptions {
  model: DesignModel;
}

/** What `verify --json` prints for an interface's design. See docs/designs.md. */
export interface DesignVerification extends Omit<Interleavings, 'failure'> {
  format: 1;
  design: string;
  model: DesignModel;
  notes: string[];
  /** These two come with a failure. */
  traffic?: Half;
  failure?: Failure;
  /** These two come with an `ok`. The fences can all go together. */
  scope?: Scope;
  unneededFences?: Location[];
}

export function compileToVerify(
  file: SourceFile,
  files: Files,
  model: DesignModel,
  constants: Settings['constants'],
): Compilation {
  return compile(file, {
    resolveImport: importResolver(files),
    constants,
    shape: checkedShape(model),
    isChecked: true,
  });
}

export function verifyDesign(design: Design, options: DesignOptions): DesignVerification {
  const budget = new Budget(options);
  const checks = checksOfDesign(design, options.model);
  const total: DesignVerification = {
    format: 1,
    verdict: 'ok',
    states: 0,
    transitions: 0,
    trace: [],
    design: design.name,
    model: options.model,
    depth: 0,
    bytes: 0,
    notes: [],
  };
  const unfilled = new Set<string>();
  for (const check of checks) {
    const { system, verdict, states, transitions, depth, bytes, trace, failure } = explore(
      check,
      budget,
    );
    total.states += states;
    total.transitions += transitions;
    total.depth = Math.max(total.depth, depth);
    total.bytes = Math.max(total.bytes, bytes);
    if (failure !== undefined) {
      const { kind, message: description, scene } = failure;
      const location = locate(scene.span ?? design.span);
      const { model, traffic } = check;
      return {
        ...total,
        verdict,
        trace,
        model,
        traffic,
        failure: { kind, description, location, waits: scene.waits, history: [] },
      };
    }
    if (verdict === 'incomplete') Object.assign(total, { verdict, notes: budget.notes });
    for (const note of unfilledNotes(system)) unfilled.add(note);
  }
  if (total.verdict !== 'ok') return total;

  const fences = judgeFences(checks, budget);
  const notes = [
    ...unfilled,
    ...(fences.areAllJudged ? [] : ['Some fences were not judged, for lack of budget.']),
  ];
  return {
    ...total,
    notes,
    scope: scopeOf(design, checks),
    unneededFences: fences.unneeded.map(locate),
  };
}

/** What a finished search shows to have been too large for its few messages. */
export function unfilledNotes({ node, check }: DesignSystem): string[] {
  return (check.traffic === 'both' ? [] : node.unfilledStructures()).map(
    (name) =>
      `The end of '${name}' was never written, so it never wrapped. Give its size a smaller value after Verify, or raise --messages.`,
  );
}

/** An `ok` says nothing of a fault that only the sizes of a run bring about. */
export function shrunkAssumptions({ shrunk }: Design): string[] {
  return [...shrunk].map(([name, { type, checked, usual }]) =>
    type.kind === 'int'
      ? `${name} = ${checked} behaves as ${usual} does in a run`
      : `${name}'s value after Verify behaves as its value in a run does`,
  );
}

/** A deadlock is known only once every state is, and most failures need few messages. So few are tried first. */
function explore(check: DesignCheck, budget: Budget): Interleavings & { system: DesignSystem } {
  if (check.model.messages > FEW_MESSAGES) {
    const trial = explore({ ...check, model: { ...check.model, messages: FEW_MESSAGES } }, budget);
    if (trial.failure !== undefined) return trial;
  }
  const system = new DesignSystem(check);
  return { ...checkInterleavings(system, budget), system };
}

/** Leaves out each fence in turn, along with those that have proved needless before it. */
function judgeFences(
  checks: readonly DesignCheck[],
  budget: Budget,
): { unneeded: Span[]; areAllJudged: boolean } {
  const omitted = new Set<Span>();
  let areAllJudged = true;
  for (const fence of new Set(checks.flatMap(fencesIn))) {
    const omittedFences = new Set([...omitted, fence]);
    const isNeedless = checks.every((check) => {
      if (check.model.memory === 'sc' || !fencesIn(check).includes(fence)) return true;
      const { verdict } = explore({ ...check, omittedFences }, budget);
      areAllJudged &&= verdict !== 'incomplete';
      return verdict === 'ok';
    });
    if (isNeedless) omitted.add(fence);
  }
  return {
    unneeded: [...omitted].sort(
      (a, b) => a.file.path.localeCompare(b.file.path) || a.start - b.start,
    ),
    areAllJudged,
  };
}

function fencesIn({ design, traffic }: DesignCheck): Span[] {
  return activitiesOf([{ design, half: traffic }])
    .flatMap(({ code }) => code)
    .flatMap((instruction) =>
      instruction.kind === 'action' && instruction.action === 'Fence'
        ? design.sites[instruction.site].span
        : [],
    );
}

function scopeOf(design: Design, checks: readonly DesignCheck[]): Scope {
  const [{ model }] = checks;
  const { memory, messages, storeBuffer, messageBytes } = model;
  const traffic = checks.map(
    (check) => `${TRAFFIC[check.traffic]} ${plural(check.model.messages, 'message')}`,
  );
  const assumptions: [boolean, string][] = [
    [memory === 'sc', 'every store is seen at once, even one to a register'],
    [memory !== 'sc', 'loads are made in order'],
    [true, `one process, and a network with 1 buffer out and ${INCOMING_BUFFERS} in`],
    [
      design.activities.some(({ role }) => role === 'Evict'),
      "the device's cache evicts nothing, so On Evict never runs",
    ],
  ];
  const stricter = MEMORY_MODELS.at(MEMORY_MODELS.indexOf(memory) + 1);
  return {
    checked: `${traffic.join(', ')}, of up to ${messageBytes} bytes${memory === 'sc' ? '' : `, with store buffers of ${storeBuffer}`}`,
    assumed: [
      ...assumptions.flatMap(([applies, text]) => (applies ? text : [])),
      ...shrunkAssumptions(design),
    ],
    next: stricter
      ? `--memory ${stricter}`
      : `--memory ${memory} --store-buffer ${storeBuffer + 1} --messages ${messages + 2}`,
  };
}
