import type { Compilation } from '../../compiler/compile';
import { hasErrors, type Diagnostic } from '../../compiler/diagnostics';
import type { Program } from '../../compiler/ir/program';
import { locate, type Location } from '../../compiler/source';
import type { CodeOutput } from './code-output';

/** Input that cannot be read or understood. The message says why, and the place says where. */
export class InputError extends Error {
  constructor(
    message: string,
    readonly place?: Location,
  ) {
    super(message);
  }
}

/** A mistake that `check` reports too, and so an editor shows already. */
export class DiagnosedError extends InputError {}

export function firstError(diagnostics: readonly Diagnostic[]): DiagnosedError {
  const [{ message, span }] = diagnostics.filter((it) => it.severity === 'error');
  return new DiagnosedError(message, locate(span));
}

/** The program, or else an `InputError` with the first mistake. */
export function programIn({ program, tree, diagnostics, settingErrors }: Compilation): Program {
  if (hasErrors(diagnostics)) throw firstError(diagnostics);
  if (settingErrors.length > 0) throw new InputError(settingErrors[0].message);
  if (program === undefined) throw new InputError(`'${tree.file.path}' holds no protocol.`);
  return program;
}

/** A file that is too large to hold, read a piece at a time from any position. */
export interface ByteSource {
  readonly path: string;
  readonly size: number;
  /** From 0 to 1, for a compressed file, whose `size` is not that of its text. */
  readonly progress?: () => number;
  /** Fills the buffer unless the file ends first, and returns how many bytes it read. */
  read(buffer: Uint8Array, position: number): number;
}

/** All that the compiler and the simulator ask of a disk. Reading throws `InputError`. */
export interface Files {
  /** The folder of the protocols, machines and scenarios that ship. */
  readonly libraryRoot: string;
  readonly codeOutput: CodeOutput;
  /** A workload's data may have any size. Other text has a limit. */
  readText(path: string, options?: { isData?: boolean }): string;
  open(path: string): ByteSource;
  /** Runs a user's code, and gives its default export. */
  runModule(path: string): unknown;
  isFile(path: string): boolean;
  isFolder(path: string): boolean;
  /** Whether two paths, relative or absolute, spell the same place. */
  isSamePath(one: string, other: string): boolean;
  /** The names in a folder, sorted. */
  list(folder: string): string[];
  join(folder: string, ...relative: string[]): string;
  folderOf(path: string): string;
}
