import { basename, resolve } from 'node:path';
import type { CancellationToken } from 'vscode-languageserver';
import type { Location } from '../../compiler/source';
import { keyFigures, runReport } from '../../sim-core/reports/run-report';
import type { ProtocolRecord, Recording } from '../../sim-core/results/recording';
import type { RunJob, RunOutcome } from '../jobs/job';
import { launch } from '../jobs/launch';
import type { RunReply, RunTarget } from '../requests';
import { problemsOf, RunProblems } from './run-problems';
import { Runs } from './runs';
import { pathOf, type Workspace } from './workspace';

const PATTERN_NODES = 4;

/** Runs scenarios for the editor, and remembers what they found. */
export class Runner {
  readonly runs: Runs;
  readonly problems: RunProblems;
  /** The last two, the older first. */
  recordings: Recording[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly workerPath: string,
  ) {
    this.runs = new Runs(workspace);
    this.problems = new RunProblems(workspace, this.runs);
  }

  async run(
    target: RunTarget,
    isTrusted: boolean,
    cancellation: CancellationToken,
    onProgress: (fraction: number) => void,
  ): Promise<RunReply> {
    const job: RunJob = { ...this.jobFor(target), kind: 'run', isTrusted };
    const { scenarioPath, title } = job;
    const outcome = await launch<RunOutcome>(this.workerPath, job, cancellation, onProgress);
    if (outcome.kind === 'cancelled')
      return { outcome: 'cancelled', summary: 'Cancelled.', report: [] };
    if (outcome.kind === 'refused') {
      const { message, place, isNew } = outcome;
      const problems = place && isNew ? [{ code: 'unreadable', message, location: place }] : [];
      if (isNew) this.problems.replace({ owners: [scenarioPath], inputs: new Map(), problems });
      return {
        outcome: 'refused',
        summary: `Cannot run ${title}. ${message}`,
        report: [],
        problem: this.workspace.placeOf(place),
      };
    }

    const { recording, inputs } = outcome;
    const { result, protocols } = recording;
    this.recordings = [...this.recordings.slice(-1), recording];
    if ('workload' in target) inputs.delete(scenarioPath);
    const ownScenario =
      target.protocolUri === undefined ? [{ path: scenarioPath, handlers: undefined }] : [];
    const shownIn = [...protocols, ...ownScenario];
    const owners = shownIn.map((it) => resolve(it.path));
    const problems = problemsOf(result, title);
    for (const { path, handlers } of shownIn)
      this.runs.record(path, { title, result, inputs, handlers });
    this.problems.replace({ owners, inputs, problems });
    const figures = Object.values(keyFigures(result)).filter((it) => it !== '');
    return {
      outcome: problems.length === 0 ? 'passed' : 'failed',
      summary: problems.at(0)?.message.split('\n')[0] ?? figures.join(' · '),
      report: [`Ran ${title}.`, ...runReport(result, { details: true })],
      busiest: this.workspace.placeOf(protocols.map(busiestHandler).at(0)),
      problem: this.workspace.placeOf(problems.at(0)?.location),
      coverage: protocols.map(({ path, handlers }) => ({
        uri: this.workspace.uriOf(path),
        handlers,
      })),
    };
  }

  private jobFor(target: RunTarget): Omit<RunJob, 'kind' | 'isTrusted'> {
    const { libraryRoot } = this.workspace;
    const buffers = this.workspace.buffers();
    const protocol = target.protocolUri && pathOf(target.protocolUri);
    if ('workload' in target) {
      const scenarioPath = `${protocol}.${target.workload}.scenario.yaml`;
      const scenario = {
        protocol,
        machine: { nodes: PATTERN_NODES },
        workload: { kind: target.workload },
      };
      return {
        libraryRoot,
        buffers: buffers.set(scenarioPath, JSON.stringify(scenario)),
        scenarioPath,
        title: `the ${target.workload} pattern`,
        overrides: [],
      };
    }
    // A scenario's expectations are about its own protocol.
    const overrides = [
      ...(protocol ? [`protocol=${JSON.stringify(protocol)}`, 'expect={}'] : []),
      ...(target.set ?? []),
    ];
    const scenarioPath = pathOf(target.scenarioUri);
    return { libraryRoot, buffers, scenarioPath, title: basename(scenarioPath), overrides };
  }
}

function busiestHandler({ path, handlers }: ProtocolRecord): Location {
  const busiest = Object.values(handlers)
    .sort((a, b) => b.fired - a.fired)
    .at(0);
  return { file: path, line: busiest?.line ?? 1, column: 1 };
}
