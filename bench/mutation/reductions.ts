import { Consistency, type Program } from '../../compiler/ir/program';
import { type Crew, performerOf } from '../../sim-core/checker/threads/crew';
import type { Files } from '../../sim-core/host/files';
import { InputError } from '../../sim-core/input-error';
import { modelOf, type ModelRequest } from '../../sim-core/verification/options';
import { type Verification, verify, type VerifyOptions } from '../../sim-core/verification/verify';

export interface Comparison {
  outcome: 'agree' | 'too large' | 'disagree';
  description: string;
}

/** Three threads in one, which share even the smallest round. They take their tasks backwards, where that is allowed. */
export const PRETENDED_CREW: Crew = {
  size: 3,
  leastStates: 0,
  run(job, tasks) {
    const perform = performerOf(job);
    const order = [...Array(tasks).keys()];
    if (job.kind !== 'expand') order.reverse();
    return order.flatMap((task) => perform(task) ?? []);
  },
};

const WAYS: Record<string, Partial<VerifyOptions>> = {
  'every state': { symmetry: false },
  symmetry: { partialOrder: false },
  'both reductions': {},
  'both, on threads': { crew: PRETENDED_CREW },
};

/** The smallest machine that both reductions can work on. */
export function smallestReducible({ consistency, medium }: Program): ModelRequest {
  return medium === 'grid'
    ? { nodes: 2, blocks: 2, reorder: 0, concurrency: 1 }
    : { nodes: 2, blocks: consistency === Consistency.Phased ? 1 : 2, reorder: 0 };
}

/** Checks a protocol in each way. The verdict, the length of the trace and the coverage must be the same. */
export function compareReductions(
  program: Program,
  files: Files,
  model: ModelRequest,
  maxStates: number,
): Comparison {
  const usual = { symmetry: true, partialOrder: true, livelock: true, constants: {}, maxStates };
  const summaries = new Map<string, string>();
  for (const [way, options] of Object.entries(WAYS)) {
    try {
      const verification = verify(program, files, { ...modelOf(model), ...usual, ...options });
      if (verification.verdict !== 'incomplete') summaries.set(way, summarise(verification));
    } catch (error) {
      // A mutant may call `Choose` so often that the checker refuses it.
      if (!(error instanceof InputError)) throw error;
    }
  }
  const description = [...summaries].map(([way, summary]) => `${way}: ${summary}`).join('; ');
  if (new Set(summaries.values()).size > 1) return { outcome: 'disagree', description };
  return { outcome: summaries.size > 2 ? 'agree' : 'too large', description };
}

/** A deadlock's trace ends with a step for each blocked queue, and two states equally near may have more or fewer. */
function summarise({ verdict, trace, coverage, failure }: Verification): string {
  if (verdict === 'ok') return `ok, with ${coverage?.reached} pairs reached`;
  const length = verdict === 'deadlock' ? '' : ` after ${trace.length} steps`;
  return `${verdict}${length}, replayed as ${failure?.kind}`;
}
