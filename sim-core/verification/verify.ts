import { type Executable, generateJavaScript } from '../../compiler/backends/javascript/generate';
import { Consistency, type Program } from '../../compiler/ir/program';
import { findAsymmetry, snoopersMayConfer } from '../../compiler/ir/symmetry';
import { excessOn } from '../../compiler/limits';
import type { Settings } from '../assembly/schema';
import { Budget, type BudgetOptions } from '../checker/budget';
import { hasIndependentBlocks } from '../checker/interference/interference';
import { Memo } from '../checker/memo';
import {
  MAX_HISTORY_BITS,
  MAX_MODEL_CONTROLLERS,
  type Model,
  NO_SYMMETRY,
  ORBIT_TOO_LARGE,
  Restart,
  UNPROVEN,
  type Verdict,
} from '../checker/model';
import { phaseBits } from '../checker/phases';
import type { Loop } from '../checker/progress/progress';
import { ProtocolSpace } from '../checker/protocol-space';
import { Shape } from '../checker/shape';
import { Symmetry } from '../checker/symmetry/swaps';
import type { Crew } from '../checker/threads/crew';
import type { Files } from '../host/files';
import { firstError, InputError } from '../input-error';
import type { Failure } from '../results/result';
import { type Coverage, coverageOf, unreachedHandlersOf } from './coverage';
import { type Exploration, explore, type ExploreOptions } from './explore';
import { modelFor, type ModelSize } from './options';
import { caveatsOf, type Scope, scopeOf } from './scope';
import { type StoryStep, tell } from './story';

export interface VerifyOptions extends ModelSize, BudgetOptions, ExploreOptions {
  /** Without it no reduction is used at all, so that the states are those of the Murphi export. */
  symmetry: boolean;
  partialOrder: boolean;
  constants: Settings['constants'];
  crew?: Crew;
}

/** What `verify --json` prints. See docs/verifying.md. */
export interface Verification {
  format: 1;
  verdict: Verdict;
  states: number;
  transitions: number;
  trace: StoryStep[];
  protocol: string;
  model: Model;
  /** The protocol's virtual networks, if it declares any. */
  networks?: string[];
  /** How many states, at most, each of `states` stands for. */
  symmetry: number;
  /** Present if the search moved one block at a time. */
  partialOrder?: true;
  depth: number;
  bytes: number;
  /** Such as which budget ran out, or what an `ok` does not mean. */
  notes: string[];
  failure?: Failure;
  /** What follows a livelock's trace, for ever. */
  loop?: Loop<StoryStep>;
  /** These three come with an `ok`. */
  scope?: Scope;
  coverage?: Coverage;
  unreachedHandlers?: { name: string; line: number }[];
}

interface Attempt extends Exploration {
  memo: Memo;
  symmetry: Symmetry;
}

export function verify(program: Program, files: Files, options: VerifyOptions): Verification {
  const model = modelFor(program, options);
  const executable = executableFor(program, model);
  const { figures, steps, loop, memo, symmetry } = search(executable, model, options);
  const { verdict, notes } = figures;
  if (program.needsOrder && model.reorder > 0)
    notes.push(`${program.name} says that it needs messages in order.`);
  if (options.reorder > model.reorder)
    notes.push(
      `Reorder has no effect: ${program.name}'s networks say for themselves which keep order.`,
    );
  if (verdict === 'ok') notes.push(...caveatsOf(program, model));
  const subject = { protocol: program.span.file.path, constants: options.constants };
  const { reached } = memo.stepper;
  return {
    format: 1,
    ...figures,
    ...(isFailure(verdict) ? tell(files, subject, model, steps, loop) : { trace: [] }),
    protocol: program.name,
    model,
    ...(program.networks.length > 0 && { networks: program.networks.map(({ name }) => name) }),
    symmetry: symmetry.order,
    ...(memo.tables.movesOneBlock && { partialOrder: true }),
    ...(verdict === 'ok' && {
      scope: scopeOf(program, model, options.livelock),
      coverage: coverageOf(program, reached),
      unreachedHandlers: unreachedHandlersOf(program, reached),
    }),
  };
}

/** Throws if the model is beyond the checker. */
function executableFor(program: Program, model: Model): Executable {
  const { nodes, blocks, words, reorder } = model;
  const mostPhasedNodes = MAX_HISTORY_BITS - phaseBits(0, words);
  if (program.consistency === Consistency.Phased && (blocks > 1 || nodes > mostPhasedNodes))
    throw new InputError(
      `A Phased protocol is checked on one block, and at most ${mostPhasedNodes} nodes.`,
    );
  if (blocks * words > MAX_HISTORY_BITS)
    throw new InputError(
      `At most ${Math.floor(MAX_HISTORY_BITS / words)} blocks of ${words} words can be checked.`,
    );
  if (program.medium === 'grid' && reorder > 0)
    throw new InputError("A grid's buses cannot reorder.");
  const excess = excessOn(program, nodes);
  if (excess !== undefined) throw firstError([excess]);
  const executable = generateJavaScript(program, model);
  const controllers = executable.layout.topology.controllers.length;
  if (controllers > MAX_MODEL_CONTROLLERS)
    throw new InputError(
      `On ${nodes} nodes a block has ${controllers} controllers, and at most ${MAX_MODEL_CONTROLLERS} can be checked.`,
    );
  return executable;
}

/** Starts with every reduction and few channels, and starts again whenever a search finds that it needs more. */
function search(executable: Executable, model: Model, options: VerifyOptions): Attempt {
  const mayReduce = options.symmetry && !options.random;

  const budget = new Budget(options);
  const needs = new Set<string>();
  let doubted: Attempt | undefined;
  for (;;) {
    try {
      const setbacks = [NO_SYMMETRY, ORBIT_TOO_LARGE].filter((note) => needs.has(note));
      const shape = new Shape(model, executable, needs);
      const isSymmetric = mayReduce && setbacks.length === 0;
      const symmetry = new Symmetry(
        shape,
        isSymmetric ? basisOf(executable.program, needs) : 'unused',
      );
      const movesOneBlock =
        mayReduce && options.partialOrder && hasIndependentBlocks(shape) && doubted === undefined;
      const memo = new Memo(shape, symmetry, movesOneBlock);
      const exploration = explore(new ProtocolSpace(memo, options.crew), options, budget);
      const attempt = { ...exploration, memo, symmetry };
      attempt.figures.notes.push(...setbacks);
      if (attempt.isInDoubt) doubted = attempt;
      else return doubted ? betterOf(doubted, attempt) : attempt;
    } catch (error) {
      if (!(error instanceof Restart)) throw error;
      needs.add(error.need);
    }
  }
}

function basisOf(program: Program, needs: ReadonlySet<string>): Symmetry['basis'] {
  // Renaming would have to reach the phase's writer, or keep to rows and columns.
  if (program.consistency === Consistency.Phased || program.medium === 'grid') return 'unused';
  const isProven = !needs.has(UNPROVEN) && !findAsymmetry(program) && !snoopersMayConfer(program);
  return isProven ? 'proven' : 'assumed';
}

/** A failure of one block alone is real, even if the search of them all together could not finish. */
function betterOf(alone: Attempt, together: Attempt): Attempt {
  if (together.figures.verdict !== 'incomplete' || !isFailure(alone.figures.verdict)) {
    if (!isFailure(together.figures.verdict))
      together.figures.notes.push(
        'The blocks were searched together, since they might fill a channel or block queues between them.',
      );
    return together;
  }
  alone.figures.notes.push(
    ...together.figures.notes,
    'This is the shortest failure of one block alone. Blocks together might fail sooner.',
  );
  return alone;
}

function isFailure(verdict: Verdict): boolean {
  return verdict !== 'ok' && verdict !== 'incomplete';
}
