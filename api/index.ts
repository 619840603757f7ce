/** The package's exports. Each is released for good, so there are few. See docs/api.md. */
import { totalmem } from 'node:os';
import type { ZodType } from 'zod';
import { compileForChecking, compile as compileSource } from '../compiler/compile';
import { plain, type PlainDiagnostic } from '../compiler/diagnostics';
import { SourceFile } from '../compiler/source';
import { allDiagnostics } from '../compiler/warnings/warnings';
import { installationAt } from '../server/installation';
import { withCrew } from '../sim-core/checker/threads/node-crew';
import type { Files } from '../sim-core/host/files';
import { findFile, importResolver, readSource, SHELVES } from '../sim-core/host/library';
import { NodeFiles } from '../sim-core/host/node-files';
import { designIn, InputError, programIn } from '../sim-core/input-error';
import { experimentOf } from '../sim-core/prepare';
import type { Result } from '../sim-core/results/result';
import { run as runExperiment } from '../sim-core/run';
import { constantsSchema, flag, section } from '../sim-core/schema/fields';
import { CHECK_FIELDS, modelOf } from '../sim-core/verification/options';
import { type Verification, verify as verifyProgram } from '../sim-core/verification/verify';
import {
  verifyDesign as checkDesign,
  compileToVerify,
  type DesignVerification,
} from '../sim-core/verification/verify-design';
import { DESIGN_MODEL_FIELDS } from '../sim-core/workloads/interleaving-schema';

export type * from '../library/workloads/teapot';
export { hasPassed } from '../sim-core/results/result';
export {
  InputError,
  type DesignVerification,
  type PlainDiagnostic as Diagnostic,
  type Result,
  type Verification,
};

/** A library name, a path, or text. The text's `path` names it in errors, and is where its relative paths start. */
export type Source = string | { text: string; path?: string };

export interface Compiled {
  /** Errors or, where there are none, warnings. */
  diagnostics: PlainDiagnostic[];
  /** Present when the source holds a protocol and has no errors. */
  protocol?: { name: string; states: string[]; messages: string[] };
}

export interface RunOptions {
  /** Values for the scenario's keys, by path: `{ 'machine.nodes': 8 }`. */
  set?: Record<string, unknown>;
  /** Called with the fraction of the workload that is done. */
  onProgress?: (fraction: number) => void;
}

/** These mean what the flags of `teapot verify` do, and have their defaults. */
export interface VerifyOptions {
  nodes?: number;
  blocks?: number;
  homes?: number;
  frames?: number;
  words?: number;
  reorder?: number;
  queueBound?: number;
  queueCapacity?: number;
  clusters?: number;
  concurrency?: number;
  symmetry?: boolean;
  partialOrder?: boolean;
  livelock?: boolean;
  threads?: number;
  maxStates?: number;
  maxSeconds?: number;
  constants?: Record<string, number | string | boolean>;
}

export interface VerifyDesignOptions extends Pick<
  VerifyOptions,
  'maxStates' | 'maxSeconds' | 'constants'
> {
  memory?: 'sc' | 'tso' | 'pso';
  messages?: number;
  storeBuffer?: number;
  messageBytes?: number;
}

const designOptionsSchema = section({
  ...DESIGN_MODEL_FIELDS,
  maxStates: CHECK_FIELDS.maxStates,
  maxSeconds: CHECK_FIELDS.maxSeconds,
  constants: constantsSchema.default({}),
});

const verifyOptionsSchema = section({
  ...CHECK_FIELDS,
  symmetry: flag().default(true),
  partialOrder: flag().default(true),
  livelock: flag().default(true),
  constants: constantsSchema.default({}),
});

/** Checks a protocol. Its mistakes are returned; only a file that cannot be read throws an `InputError`. */
export function compile(protocol: Source): Compiled {
  const files = disk();
  const compilation = compileSource(read(files, 'protocol', protocol), {
    resolveImport: importResolver(files),
  });
  const { program } = compilation;
  return {
    diagnostics: allDiagnostics(compilation).map(plain),
    protocol: program && {
      name: program.name,
      states: program.states.map((it) => it.name),
      messages: program.events.filter((it) => it.isMessage).map((it) => it.name),
    },
  };
}

/** Simulates a scenario. A protocol's failure is part of the result; a mistake in the input throws an `InputError`. */
export function run(scenario: Source, { set = {}, onProgress }: RunOptions = {}): Result {
  const files = disk();
  const overrides = Object.entries(set)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  return runExperiment(experimentOf(read(files, 'scenario', scenario), files, overrides), {
    onProgress,
  });
}

/** Model-checks a protocol. A failure is a verdict; a mistake in the input throws an `InputError`. */
export function verify(protocol: Source, options: VerifyOptions = {}): Verification {
  const data = parseOptions(verifyOptionsSchema, options);
  const files = disk();
  const program = programIn(
    compileForChecking(read(files, 'protocol', protocol), {
      resolveImport: importResolver(files),
      constants: data.constants,
      blockWords: data.words,
    }),
  );
  return withCrew(installationAt(__dirname).searchThreadPath, data.threads, (crew) =>
    verifyProgram(program, files, { ...data, ...modelOf(data), maxBytes: totalmem() / 2, crew }),
  );
}

/** Model-checks an interface's design, as `verify` does a protocol. */
export function verifyDesign(
  design: Source,
  options: VerifyDesignOptions = {},
): DesignVerification {
  const { constants, maxStates, maxSeconds, ...model } = parseOptions(designOptionsSchema, options);
  const files = disk();
  const compiled = compileToVerify(read(files, 'design', design), files, model, constants);
  return checkDesign(designIn(compiled), { model, maxStates, maxSeconds });
}

function parseOptions<Options>(schema: ZodType<Options>, options: unknown): Options {
  const { data, error } = schema.safeParse(options);
  if (error === undefined) return data;
  const [issue] = error.issues;
  throw new InputError(
    issue.code === 'unrecognized_keys'
      ? `Unknown option '${issue.keys[0]}'.${issue.message.split('\n')[0]}`
      : `'${issue.path.join('.') || 'options'}' must be ${issue.message}.`,
  );
}

function disk(): Files {
  return new NodeFiles(installationAt(__dirname).libraryRoot);
}

function read(files: Files, shelf: 'protocol' | 'design' | 'scenario', source: Source): SourceFile {
  return typeof source === 'string'
    ? readSource(files, findFile(files, shelf, source, '.'))
    : new SourceFile(source.path ?? `untitled${SHELVES[shelf].suffix}`, source.text);
}
