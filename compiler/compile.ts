import { checkDesign } from './designs/check';
import type { Design, DesignShape } from './designs/design';
import { type Diagnostic, hasErrors } from './diagnostics';
import { protocolIn } from './extension';
import { type ImportResolver, type Loaded, loadWithImports } from './imports';
import type { Program } from './ir/program';
import { wordsToCheck } from './ir/storage-use';
import { LIMITS } from './limits';
import {
  type Constant,
  Constants,
  type ConstantValue,
  type SettingError,
} from './semantics/constants';
import { Findings, type Reference, type Region } from './semantics/context';
import { checkProtocol } from './semantics/protocol';
import { covers, type SourceFile } from './source';
import type { Section, Tree } from './syntax/ast';
import { parse } from './syntax/parser';
import type { Parser } from './syntax/reparser';
import { unexcused } from './warnings/suppression';

export interface CompileOptions {
  resolveImport?: ImportResolver;
  /** An editor gives one that remembers what it has read. */
  parse?: Parser;
  /** The value of `BlockWords`. By default 1. */
  blockWords?: number;
  /** For an interface: the rest of the machine. By default, the default machine's. */
  shape?: DesignShape;
  /** For an interface: whether constants have the values that follow their `Verify`. */
  isChecked?: boolean;
  /** Values that replace those of the protocol's constants. */
  constants?: Readonly<Record<string, ConstantValue>>;
}

export interface Compilation {
  /** The file that was compiled, as far as it could be read. */
  tree: Tree;
  /** Everything that it imports, and then that file. */
  trees: Tree[];
  /** The file's protocol or interface, with the declarations that it inherits. */
  protocol?: Section;
  /** The errors, and the warnings about imports. `allDiagnostics` adds those about the flow. */
  diagnostics: Diagnostic[];
  references: Reference[];
  regions: Region[];
  /** Those that `options.constants` can set. */
  constants: Constant[];
  /** Problems with `options.constants`, which are the caller's to place. */
  settingErrors: SettingError[];
  /** Present when the file holds a protocol and has no errors. */
  program?: Program;
  /** Present when the file holds an interface and has no errors. */
  design?: Design;
  /** As much of the protocol as could be understood, errors or not. It is for an editor to show, never to run. */
  draft?: Program;
}

const DEFAULT_SHAPE: DesignShape = {
  blockWords: 16,
  packetWords: 64,
  processes: 1,
  memoryCycles: 60,
};

/** The compiler's front door. It never throws on bad input, and never touches the disk. */
export function compile(file: SourceFile, options: CompileOptions = {}): Compilation {
  const loaded = loadWithImports(file, options.resolveImport ?? refuseImport, options.parse);
  const constants = new Constants(options.constants ?? {}, options.isChecked);
  const files = loaded.trees.map((tree) => tree.file);
  const findings = new Findings([], [], files);
  const section = protocolIn(loaded.items);
  const isDesign = section?.kind === 'interface';
  const design = isDesign
    ? checkDesign(loaded, section, constants, findings, options.shape ?? DEFAULT_SHAPE)
    : undefined;
  const program = isDesign
    ? undefined
    : checkProtocol(loaded, constants, findings, options.blockWords ?? 1);
  // A shared handler is checked once for each of its states.
  const distinct = new Map(
    findings.diagnostics.map((it) => [`${it.span.file.path} ${it.span.start} ${it.message}`, it]),
  );
  const diagnostics = [
    ...loaded.diagnostics,
    ...trustworthy([...distinct.values()], loaded),
    ...unexcused(loaded.warnings, loaded.trees),
  ];

  diagnostics.sort(
    (a, b) =>
      files.indexOf(a.span.file) - files.indexOf(b.span.file) || a.span.start - b.span.start,
  );
  return {
    tree: loaded.trees[loaded.trees.length - 1],
    trees: loaded.trees,
    protocol: findings.protocol,
    diagnostics: diagnostics.slice(0, LIMITS.errors),
    references: findings.references,
    regions: findings.regions,
    draft: program,
    constants: constants.declared,
    settingErrors:
      loaded.diagnostics.length > 0 ? [] : constants.errors(isDesign ? 'design' : 'protocol'),
    program: hasErrors(diagnostics) ? undefined : program,
    design: hasErrors(diagnostics) ? undefined : design,
  };
}

function refuseImport(target: string): never {
  throw new Error(`Cannot import '${target}' here.`);
}

/**
 * A syntax error loses part of the tree, and what is then missing is not the user's second
 * mistake. So only findings in intact handlers stand, and only if the declarations are intact too.
 */
function trustworthy(findings: Diagnostic[], { items, diagnostics: slips }: Loaded): Diagnostic[] {
  if (slips.length === 0) return findings;
  const definitions = items.filter((it) => it.kind === 'definition');
  const handlers = definitions.flatMap((it) => it.handlers);
  const handlerAt = ({ span }: Diagnostic): unknown =>
    handlers.find((it) => covers(it.span, span.file, span.start));
  const damaged = new Set(slips.map(handlerAt));
  if (damaged.has(undefined)) return [];
  return findings.filter((it) => handlerAt(it) !== undefined && !damaged.has(handlerAt(it)));
}

/** Compiles a protocol for the model checker. Unless `blockWords` is given, blocks have as few words as will do. */
export function compileForChecking(file: SourceFile, options: CompileOptions): Compilation {
  const compilation = compile(file, options);
  const { program } = compilation;
  if (program === undefined || options.blockWords !== undefined || wordsToCheck(program) === 1)
    return compilation;
  return compile(file, { ...options, blockWords: wordsToCheck(program) });
}

/** Whether the file is an interface's design, however many mistakes it has. */
export function holdsDesign(file: SourceFile): boolean {
  return parse(file).tree.items.some(({ kind }) => kind === 'interface');
}
