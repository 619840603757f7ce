import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { diffArrays } from 'diff';
import type { Workspace } from '../workspace';

const SOURCE = /\.(tea|ya?ml|[cm]?[jt]s)$/i;

/** The files that a job read, as they were then. */
export class Snapshot {
  /** A trace is too large to keep, so its size and time of change stand for its text. */
  private readonly stamps = new Map<string, string | undefined>();

  /** `texts` is by absolute path. A file that was read a piece at a time has no text. */
  constructor(
    private readonly workspace: Workspace,
    private readonly texts: ReadonlyMap<string, string | undefined>,
  ) {
    for (const path of texts.keys()) this.stamps.set(path, stampOf(path));
  }

  /** Of files as they are now. */
  static of(workspace: Workspace, paths: Iterable<string>): Snapshot {
    const texts = [...paths].map(
      (path) => [resolve(path), SOURCE.test(path) ? workspace.textOf(path) : undefined] as const,
    );
    return new Snapshot(workspace, new Map(texts));
  }

  textOf(path: string): string | undefined {
    return this.texts.get(resolve(path));
  }

  /** The files that differ by now. Undoing an edit takes its file off the list again. */
  changedPaths(): string[] {
    return [...this.texts]
      .filter(([path, text]) =>
        text === undefined
          ? stampOf(path) !== this.stamps.get(path)
          : this.workspace.textOf(path) !== text || this.isDeleted(path),
      )
      .map(([path]) => path);
  }

  /** An editor keeps a deleted file's text for a while, so only the disk can tell. */
  isDeleted(path: string): boolean {
    return this.stamps.get(resolve(path)) !== undefined && stampOf(path) === undefined;
  }

  isStale(): boolean {
    return this.changedPaths().length > 0;
  }
}

function stampOf(path: string): string | undefined {
  try {
    const { size, mtimeMs } = statSync(path);
    return `${size} ${mtimeMs}`;
  } catch {
    return undefined;
  }
}

/** Where a line, counted from 1, has moved to. A line that was itself changed stays with what replaced it. */
export function followLine(
  before: string | undefined,
  after: string | undefined,
  line: number,
): number {
  if (before === undefined || after === undefined || before === after) return line;
  let [linesBefore, linesAfter] = [0, 0];
  for (const { added, removed, count } of diffArrays(linesOf(before), linesOf(after))) {
    if (!added && line <= linesBefore + count)
      return linesAfter + (removed ? 1 : line - linesBefore);
    if (!added) linesBefore += count;
    if (!removed) linesAfter += count;
  }
  return Math.max(1, linesAfter);
}

export function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/);
}
