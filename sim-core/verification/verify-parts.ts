import type { Design } from '../../compiler/designs/design';
import { type Experiment, factsOf } from '../assembly/experiment';
import { ALL_PARTS } from '../assembly/parts';
import { Budget, type BudgetOptions } from '../checker/budget';
import { checkInterleavings, type Interleavings } from '../checker/interleavings';
import { shelvesWith } from '../host/library';
import { firstError, InputError } from '../input-error';
import type { Explorable } from '../model/explorable';
import { DesignSystem } from '../parts/interfaces';
import type { DesignRequest } from '../parts/part';
import { compileRequest } from '../prepare';
import { ProtocolCompiler } from '../protocol-compiler';
import { shrunkAssumptions, unfilledNotes } from './verify-design';

export interface PartsVerification extends Pick<
  Interleavings,
  'verdict' | 'states' | 'transitions' | 'trace'
> {
  format: 1;
  description?: string;
  checked: string[];
  /** The part at fault. */
  part?: string;
  /** Who waits where, after a deadlock. */
  waits?: string[];
  /** For a scenario that names a design: what the verdict leaves open. */
  notes?: string[];
}

/** The checks that a scenario's parts offer, such as those of a queue, a CDR or a snooper. */
export function checksOf({
  scenario,
  files,
  busProtocol,
}: Experiment): Map<string, () => Explorable> {
  const { settings } = scenario;
  const compiler = new ProtocolCompiler(files);
  const compileDesign = (request: DesignRequest): Design => {
    const { design, diagnostics } = compileRequest(request, scenario, files, compiler);
    if (design === undefined) throw firstError(diagnostics);
    return design;
  };
  const facts = { ...factsOf(settings), busProtocol, compileDesign };
  return new Map(ALL_PARTS.flatMap((part) => [...(part.checks?.(settings, facts) ?? [])]));
}

/** As it would be named from the working folder. */
function protocolOf({ scenario: { settings, origins }, files }: Experiment): string {
  const key = origins.has(['protocol']) ? ['protocol'] : ['machine', 'protocol'];
  const isLibraryName = shelvesWith(files, settings.protocol, ['protocol', 'example']).length > 0;
  return isLibraryName ? settings.protocol : origins.pathFor(key, settings.protocol);
}

export function verifyParts(
  experiment: Experiment,
  onProgress?: BudgetOptions['onProgress'],
): PartsVerification {
  const checks = checksOf(experiment);
  if (experiment.scenario.settings.workload.kind === 'interleaving')
    throw new InputError(
      "This scenario replays a design's counterexample. Run it, or verify the design itself.",
    );
  if (checks.size === 0)
    throw new InputError(
      `This scenario has no network interface or snooper to check. To check its protocol: teapot verify ${protocolOf(experiment)}`,
    );
  const total: PartsVerification = {
    format: 1,
    verdict: 'ok',
    states: 0,
    transitions: 0,
    trace: [],
    checked: [...checks.keys()],
  };
  const design = experiment.scenario.settings.machine.ni?.design;
  const caveats = new Set<string>();
  const notes = (): string[] | undefined =>
    design === undefined
      ? undefined
      : [
          ...caveats,
          `Verify ${design} itself to choose the memory model and the sizes, or to debug a counterexample.`,
        ];
  for (const [part, build] of checks) {
    const system = build();
    const { verdict, states, transitions, trace, failure } = checkInterleavings(
      system,
      new Budget({ onProgress }),
    );
    total.states += states;
    total.transitions += transitions;
    if (verdict !== 'ok') {
      const [description, waits] = [failure?.message, failure?.scene.waits];
      return { ...total, verdict, trace, part, description, waits, notes: notes() };
    }
    if (system instanceof DesignSystem) for (const caveat of caveatsOf(system)) caveats.add(caveat);
  }
  return { ...total, notes: notes() };
}

function caveatsOf(system: DesignSystem): string[] {
  return [
    ...shrunkAssumptions(system.check.design).map((it) => `This assumes that ${it}.`),
    ...unfilledNotes(system),
  ];
}
