import { resolve } from 'node:path';
import {
  CodeActionKind,
  type CancellationToken,
  type CodeAction,
  type Diagnostic,
} from 'vscode-languageserver';
import type { Verdict } from '../../sim-core/checker/model';
import { modelOf } from '../../sim-core/checker/options';
import { counterexampleText } from '../../sim-core/checker/story';
import type { Verification } from '../../sim-core/checker/verify';
import {
  describeStep,
  partsVerificationReport,
  verificationHeadline,
  verificationReport,
} from '../../sim-core/reports/verification-report';
import type { PartsOutcome, Unfinished, VerifyOutcome } from '../jobs/job';
import { launch } from '../jobs/launch';
import type { VerifyReply, VerifyRequest } from '../requests';
import type { RunProblem, RunProblems } from './run-problems';
import { pathOf, type Workspace } from './workspace';

const SOURCE = 'teapot verify';

/** Model-checks protocols for the editor, and keeps each one's last counterexample. */
export class Verifier {
  private readonly counterexamples = new Map<string, string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly problems: RunProblems,
    private readonly workerPath: string,
  ) {}

  async verify(
    { uri, maxSeconds, ...size }: VerifyRequest,
    cancellation: CancellationToken,
    onProgress: (states: number) => void,
  ): Promise<VerifyReply> {
    const { workspace } = this;
    const path = pathOf(uri);
    const model = modelOf(size);
    const job = {
      kind: 'verify',
      libraryRoot: workspace.libraryRoot,
      buffers: workspace.buffers(),
      path,
      model,
      maxSeconds,
    } as const;
    const outcome = await launch<VerifyOutcome>(this.workerPath, job, cancellation, onProgress);
    if (outcome.kind !== 'finished') return unfinished(outcome);
    const { verification, inputs } = outcome;
    const { failure, verdict, trace } = verification;
    this.problems.replace({
      owners: [`${path} ${SOURCE}`],
      inputs,
      problems: problemsOf(verification, path),
    });
    const counterexample =
      failure && counterexampleText({ protocol: path, constants: {} }, model, verdict, trace);
    if (failure && counterexample)
      this.counterexamples.set(resolve(failure.location.file), counterexample);
    return {
      outcome: outcomeOf(verdict),
      summary: verificationHeadline(verification),
      report: verificationReport(verification),
      problem: failure && { ...failure.location, uri: workspace.uriOf(failure.location.file) },
      counterexample,
    };
  }

  /** A scenario's queues, CDRs and snooper. */
  async verifyParts(
    uri: string,
    cancellation: CancellationToken,
    onProgress: (states: number) => void,
  ): Promise<VerifyReply> {
    const { workspace } = this;
    const job = {
      kind: 'parts',
      libraryRoot: workspace.libraryRoot,
      buffers: workspace.buffers(),
      scenarioPath: pathOf(uri),
      overrides: [],
      isTrusted: false,
    } as const;
    const outcome = await launch<PartsOutcome>(this.workerPath, job, cancellation, onProgress);
    if (outcome.kind !== 'finished') return unfinished(outcome);
    const report = partsVerificationReport(outcome.verification);
    return {
      outcome: outcomeOf(outcome.verification.verdict),
      summary: report[report.length - 1],
      report,
    };
  }

  actions(uri: string, diagnostics: readonly Diagnostic[]): CodeAction[] {
    const text = this.counterexamples.get(pathOf(uri));
    const own = diagnostics.filter((it) => it.source === SOURCE && it.code !== 'unreached');
    if (text === undefined || own.length === 0) return [];
    return Object.entries({
      'teapot.debugCounterexample': 'Debug this counterexample',
      'teapot.openCounterexample': 'Open this counterexample',
    }).map(([command, title]) => ({
      title,
      kind: CodeActionKind.QuickFix,
      diagnostics: own,
      command: { title, command, arguments: [text] },
    }));
  }
}

function unfinished(outcome: Unfinished): VerifyReply {
  const summary = outcome.kind === 'refused' ? `Cannot verify. ${outcome.message}` : 'Cancelled.';
  return { outcome: outcome.kind, summary, report: [] };
}

function outcomeOf(verdict: Verdict): VerifyReply['outcome'] {
  return verdict === 'ok' ? 'passed' : verdict === 'incomplete' ? verdict : 'failed';
}

function problemsOf(verification: Verification, path: string): RunProblem[] {
  const { failure, trace, unreachedHandlers = [] } = verification;
  const headline = verificationHeadline(verification);
  if (failure === undefined) {
    return unreachedHandlers.map(({ line }) => ({
      source: SOURCE,
      code: 'unreached',
      message: `Never reached in ${headline}`,
      location: { file: path, line, column: 1 },
      isShading: true,
    }));
  }
  const related = trace.map((step, at) => ({
    location: step.effects.find((it) => it.location)?.location ?? failure.location,
    message: `${at + 1}. ${describeStep(step)}`,
  }));
  return [
    {
      source: SOURCE,
      code: failure.kind,
      message: [failure.description, headline, ...(failure.waits ?? [])].join('\n'),
      location: failure.location,
      related,
    },
  ];
}
