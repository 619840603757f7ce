import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../package.json';
import { attempt } from '../../sim-core/host/node-disk';
import { writeAtomically } from '../../sim-core/host/node-output';
import { InputError } from '../../sim-core/input-error';
import { isMapping } from '../../sim-core/schema/key-paths';
import { type Point, SWEEP_FORMAT } from '../../sim-core/sweep/summary';
import type { Inputs } from './inputs';

export const RELEASE: string = version;

export interface Entry extends Point {
  inputs: Inputs;
  /** Of the Teapot that ran the point. The first release recorded none. */
  release?: string;
}

/** A folder with a file for each finished point. So any number of machines can add to it, with no lock. */
export class Journal {
  constructor(readonly folder: string) {}

  create(): void {
    attempt('write', this.folder, () => mkdirSync(this.folder, { recursive: true }));
  }

  keys(): Set<string> {
    if (!existsSync(this.folder)) return new Set();
    const names = attempt('read', this.folder, () => readdirSync(this.folder));
    return new Set(names.flatMap((it) => /^point-(\w+)\.json$/.exec(it)?.[1] ?? []));
  }

  /** One that a crash has left empty or cut short counts as absent. */
  read(key: string): Entry | undefined {
    const path = this.pathOf(key);
    if (!existsSync(path)) return undefined;
    const data = parsed(attempt('read', path, () => readFileSync(path, 'utf8')));
    if (!isMapping(data)) return undefined;
    if (Number(data.format) > SWEEP_FORMAT)
      throw new InputError(`Cannot read '${path}': a later release of Teapot wrote it.`);
    const isWhole = isMapping(data.inputs) && isMapping(data.result ?? data.error);
    return isWhole ? (data as Partial<Entry> as Entry) : undefined;
  }

  write(key: string, entry: Entry): void {
    writeAtomically(this.pathOf(key), { overwrite: true }, (write) =>
      write(`${JSON.stringify({ format: SWEEP_FORMAT, ...entry })}\n`),
    );
  }

  remove(key: string): void {
    attempt('write', this.folder, () => rmSync(this.pathOf(key), { force: true }));
  }

  pathOf(key: string): string {
    return join(this.folder, `point-${key}.json`);
  }
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
