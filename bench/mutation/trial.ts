import { join } from 'node:path';
import { type Compilation, compileForChecking } from '../../compiler/compile';
import { applyEdits } from '../../compiler/fixes';
import { uses } from '../../compiler/ir/flow';
import type { Program } from '../../compiler/ir/program';
import { cachesEvict, evictingKinds } from '../../compiler/ir/storage-use';
import { SourceFile } from '../../compiler/source';
import { Random } from '../../sim-core/engine/random';
import type { Files } from '../../sim-core/host/files';
import { importResolver, readSource } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { InputError, programIn } from '../../sim-core/input-error';
import { experimentOf } from '../../sim-core/prepare';
import { run } from '../../sim-core/run';
import { modelOf, type ModelSize } from '../../sim-core/verification/options';
import { type Verification, verify } from '../../sim-core/verification/verify';
import { describeMutant, mutantsOf, pickMutant } from './mutants';

/** What became of a mutant. `false ok` is a fault of the checker's: it passed what a run then failed. */
export interface Trial {
  outcome: 'caught' | 'harmless' | 'incomplete' | 'false ok' | 'not replayed';
  description: string;
}

const MAX_STATES = 500_000;

export function tryMutants(
  libraryRoot: string,
  protocol: string,
  count: number,
  seed: number,
): Trial[] {
  return compiledMutants(libraryRoot, protocol, count, seed).map(({ program, files, name }) => {
    const { outcome, description } = judge(program, files, seed);
    return { outcome, description: `${name}. ${description}` };
  });
}

export interface CompiledMutant {
  program: Program;
  files: Files;
  name: string;
}

/** So many mutants of a library protocol, or all that it has. The same seed gives the same ones. */
export function compiledMutants(
  libraryRoot: string,
  protocol: string,
  count: number,
  seed: number,
): CompiledMutant[] {
  const path = join(libraryRoot, 'protocols', `${protocol}.tea`);
  const compileIn = (files: Files): Compilation =>
    compileForChecking(readSource(files, path), { resolveImport: importResolver(files) });
  const original = compileIn(new NodeFiles(libraryRoot));
  const random = new Random(seed, 0);
  let untried = mutantsOf(original, programIn(original));
  const compiled: CompiledMutant[] = [];
  while (compiled.length < count && untried.length > 0) {
    const mutant = pickMutant(untried, random);
    untried = untried.filter((other) => other !== mutant);
    const { file } = mutant.edit.span;
    const files = new NodeFiles(
      libraryRoot,
      new Map([[file.path, applyEdits(file.text, [mutant.edit])]]),
    );
    const { program } = compileIn(files);
    if (program) compiled.push({ program, files, name: `${protocol}, ${describeMutant(mutant)}` });
  }
  return compiled;
}

function judge(program: Program, files: Files, seed: number): Trial {
  const model = modelFor(program);
  const { verdict, failure } = verdictOn(program, files, model);
  if (verdict === 'incomplete') return { outcome: 'incomplete', description: '' };
  if (verdict !== 'ok')
    return { outcome: failure?.kind === verdict ? 'caught' : 'not replayed', description: verdict };
  for (const scenario of stressFor(program, model, seed)) {
    const source = new SourceFile('stress.scenario.yaml', JSON.stringify(scenario));
    const { failure: inRun } = run(experimentOf(source, files));
    if (inRun)
      return {
        outcome: 'false ok',
        description: `${inRun.kind}: ${inRun.description} In ${source.text}`,
      };
  }
  return { outcome: 'harmless', description: '' };
}

/** A mutant may call `Choose` so often that the checker refuses it. */
function verdictOn(
  program: Program,
  files: Files,
  model: ModelSize,
): Pick<Verification, 'verdict' | 'failure'> {
  const budgets = { maxStates: MAX_STATES, maxBytes: 2 ** 31 };
  try {
    return verify(program, files, {
      ...model,
      ...budgets,
      symmetry: true,
      partialOrder: true,
      livelock: true,
      constants: {},
    });
  } catch (error) {
    if (error instanceof InputError) return { verdict: 'incomplete' };
    throw error;
  }
}

function modelFor(program: Program): ModelSize {
  const { medium, home } = program;
  if (medium === 'grid') return modelOf({ nodes: 4, blocks: 1, reorder: 0, concurrency: 1 });
  // A home that is a cache too would leave only one other node.
  const isSmall = program.blockWords === 1 && !uses(program, 'Predicted');
  const nodes = medium === 'bus' || (home.driver && isSmall) ? 3 : 2;
  return modelOf({
    nodes,
    blocks: 1,
    reorder: Number(medium === 'network' && !program.needsOrder),
  });
}

/** The checked machine's nodes and ordering, but with several blocks that contend for frames and entries. */
function stressFor(
  program: Program,
  { nodes, reorder, concurrency }: ModelSize,
  seed: number,
): object[] {
  const blockBytes = program.bearsFalseSharing ? 16 : 4;
  const outerCaches = evictingKinds(program).filter(({ driver }) => driver === undefined);
  const timings = concurrency === undefined ? ['timed', 'atomic'] : ['atomic'];
  return timings.flatMap((timing) =>
    [1, 5].map((blocks) => ({
      protocol: program.span.file.path,
      seed,
      timing,
      checkInvariants: true,
      machine: {
        nodes,
        blockBytes,
        cache: { bytes: cachesEvict(program) ? 16 : 1024 * blockBytes, ways: 1 },
        controllers: Object.fromEntries(
          outerCaches.map(({ name }) => [name, { bytes: 16, ways: 1, banks: 1 }]),
        ),
        network: { reorder },
        directory: { entries: 1, ways: 1, wideEntries: 1 },
      },
      workload: { kind: 'random', blocks, references: 600, barrierEvery: 10 },
    })),
  );
}
