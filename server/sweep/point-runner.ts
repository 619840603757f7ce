import { resolve } from 'node:path';
import { experimentOf } from '../../sim-core/prepare';
import { InputError } from '../../sim-core/input-error';
import { readSource } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { run } from '../../sim-core/run';
import { Plan } from '../../sim-core/sweep/plan';
import type { SweepJob } from '../jobs/job';
import { Digests, type Inputs } from './inputs';
import type { Entry } from './journal';

/** Runs points one after another. It reads each text once, so that an edit cannot change a sweep midway. */
export class PointRunner {
  private readonly plan: Plan;
  private readonly digests: Digests;

  constructor(private readonly job: SweepJob) {
    const files = new NodeFiles(job.libraryRoot, job.buffers);
    this.plan = new Plan(readSource(files, job.scenarioPath), files, job.overrides);
    this.digests = new Digests(job.libraryRoot, job.buffers, job.folder);
  }

  run(point: number, onProgress: (fraction: number) => void): Entry {
    const { plan, digests, job } = this;
    const files = new NodeFiles(job.libraryRoot, job.buffers, job.isTrusted);
    const set = plan.setAt(point);
    try {
      const experiment = experimentOf(plan.file, files, plan.overlaysFor(plan.choicesAt(point)));
      const { settings, origins } = experiment.scenario;
      const trace: Inputs =
        settings.workload.kind === 'trace'
          ? digests.ofTrace(origins.pathFor(['workload', 'file'], settings.workload.file))
          : {};
      const result = run(experiment, { onProgress });
      return { set, inputs: { ...trace, ...this.keepTexts(files) }, result };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { message, place } = error;
      return { set, inputs: this.keepTexts(files), error: { message, location: place } };
    }
  }

  /** Keeps what a point has read for the points after it, and gives the digests. */
  private keepTexts(files: NodeFiles): Inputs {
    const { job, digests } = this;
    const inputs: Inputs = {};
    for (const [path, text] of files.inputs) {
      if (text === undefined || path === resolve(job.scenarioPath)) continue;
      job.buffers.set(path, text);
      Object.assign(inputs, digests.ofText(path, text));
    }
    return inputs;
  }
}
