import type { CodeOutput } from './code-output';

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
