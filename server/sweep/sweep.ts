import { existsSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { plural } from '../../compiler/diagnostics';
import { readSource } from '../../sim-core/host/library';
import { attempt } from '../../sim-core/host/node-disk';
import { NodeFiles } from '../../sim-core/host/node-files';
import { requireWritable } from '../../sim-core/host/node-output';
import { guardOutputs } from '../../sim-core/host/node-output-guard';
import { namedFiles } from '../../sim-core/named-files';
import { Plan } from '../../sim-core/sweep/plan';
import type { Point } from '../../sim-core/sweep/summary';
import type { SweepJob } from '../jobs/job';
import { digestOf, Digests } from './inputs';
import { Journal, RELEASE, type Entry } from './journal';

const OWN_FOLDER = '.teapot';

/** Runs points, and puts them in the sweep's journal. Progress is a number of points. */
export type Executor = (
  sweep: Sweep,
  points: readonly number[],
  control: { signal: AbortSignal; onProgress: (done: number) => void },
) => Promise<void>;

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

export function shardOf(point: number, count: number): number {
  return (point % count) + 1;
}

/** A plan and its journal: which points remain, and what the others found. */
export class Sweep {
  readonly job: SweepJob;
  readonly plan: Plan;
  readonly journal: Journal;
  private readonly keys: string[] = [];

  /** `folder` is the scenario's, or for one of the library's, the user's. Throws `InputError`. */
  constructor(job: Omit<SweepJob, 'kind'>, journalFolder?: string) {
    const files = new NodeFiles(job.libraryRoot, job.buffers);
    const file = readSource(files, job.scenarioPath);
    const buffers = new Map(job.buffers).set(resolve(file.path), file.text);
    const name = basename(file.path).replace(/(\.scenario)?\.ya?ml$/i, '');
    this.job = { ...job, kind: 'sweep', buffers };
    this.plan = new Plan(file, files, job.overrides).required();
    this.journal = new Journal(journalFolder ?? join(job.folder, OWN_FOLDER, 'sweeps', name));
  }

  keyOf(point: number): string {
    // A path in an override may be relative to the working folder.
    const { overrides, folder } = this.job;
    const place = overrides.length > 0 ? relative(folder, '.') : '';
    return (this.keys[point] ??= digestOf(place + this.plan.identityOf(point)));
  }

  pointsOf(shard?: Shard): number[] {
    const all = Array.from({ length: this.plan.size }, (_, point) => point);
    return shard ? all.filter((it) => shardOf(it, shard.count) === shard.index) : all;
  }

  /** Gives the points that must run, and takes their outdated entries out of the journal. */
  claim(points: readonly number[], { isFresh = false } = {}): number[] {
    this.openJournal();
    const digests = this.digests();
    const pending = points.filter((point) => {
      const entry = this.journal.read(this.keyOf(point));
      return isFresh || !entry?.result || digests.changedAmong(entry.inputs).length > 0;
    });
    for (const point of pending) this.journal.remove(this.keyOf(point));
    return pending;
  }

  /** Copies what other journals have, if it is up to date. Gives the points that are still missing. */
  merge(others: readonly Journal[]): number[] {
    this.openJournal();
    const digests = this.digests();
    const isCurrent = (entry?: Entry): entry is Entry =>
      entry !== undefined && digests.changedAmong(entry.inputs).length === 0;
    return this.pointsOf().filter((point) => {
      const key = this.keyOf(point);
      const entries = [this.journal, ...others].map((it) => it.read(key));
      const current = entries.filter(isCurrent);
      const best = current.find((it) => it.result) ?? current.at(0);
      if (best !== undefined && best !== entries[0]) this.journal.write(key, best);
      return best === undefined;
    });
  }

  /** One at a time, from the journal. */
  *read(points: readonly number[], missing: ReadonlySet<number> = new Set()): Generator<Point> {
    for (const point of points) {
      const entry = missing.has(point) ? undefined : this.journal.read(this.keyOf(point));
      yield { set: this.plan.setAt(point), result: entry?.result, error: entry?.error };
    }
  }

  /** A sentence for the user, if another release of Teapot ran some of these points. */
  releaseNotice(points: readonly number[]): string | undefined {
    const others = points.flatMap((point) => {
      const entry = this.journal.read(this.keyOf(point));
      return entry === undefined || entry.release === RELEASE
        ? []
        : (entry.release ?? 'an earlier one');
    });
    if (others.length === 0) return undefined;
    const releases = [...new Set(others)].join(', ');
    return `Kept ${plural(others.length, 'point')} from another release of Teapot (${releases}). This is ${RELEASE}, whose figures may differ. Sweep with --fresh to run all again.`;
  }

  /** The files that these points read, and have changed since. */
  changedInputs(points: readonly number[]): string[] {
    const digests = this.digests();
    const changed = points.flatMap((point) =>
      digests.changedAmong(this.journal.read(this.keyOf(point))?.inputs ?? {}),
    );
    return [...new Set(changed)];
  }

  /**
   * Throws `InputError` unless these files can be written at no cost to an input of any point, or to a
   * journal. Call it before the work, and again before writing: a workload may compute what it imports.
   */
  checkOutputs(paths: readonly string[], merged: readonly Journal[] = []): void {
    this.guardOutputs(paths, merged);
    // An output may be in the journal's folder.
    this.openJournal();
    for (const path of paths) requireWritable(path, { overwrite: true });
  }

  /** The part of `checkOutputs` that suits a file that another program will write. */
  guardOutputs(paths: readonly string[], merged: readonly Journal[] = []): void {
    guardOutputs(paths, this.guarded([this.journal, ...merged]));
  }

  /** The absolute paths of the files that any point names, or has read. Some may not exist. */
  inputPaths(journals: readonly Journal[] = [this.journal]): string[] {
    const { libraryRoot, buffers, overrides } = this.job;
    const named = namedFiles(this.plan.file, new NodeFiles(libraryRoot, buffers), overrides);
    const paths = new Set(Array.from(named, (path) => resolve(path)));
    const digests = this.digests();
    for (const journal of journals)
      for (const key of journal.keys())
        for (const name of Object.keys(journal.read(key)?.inputs ?? {}))
          paths.add(digests.pathOf(name));
    return [...paths];
  }

  private *guarded(journals: readonly Journal[]): Generator<string> {
    yield* this.inputPaths(journals);
    for (const journal of journals) for (const key of journal.keys()) yield journal.pathOf(key);
  }

  private digests(): Digests {
    const { libraryRoot, buffers, folder } = this.job;
    return new Digests(libraryRoot, buffers, folder);
  }

  private openJournal(): void {
    const own = dirname(dirname(this.journal.folder));
    const isNew = basename(own) === OWN_FOLDER && !existsSync(own);
    this.journal.create();
    if (isNew) attempt('write', own, () => writeFileSync(join(own, '.gitignore'), '*\n'));
  }
}
