import { resolve } from 'node:path';
import { diffArrays } from 'diff';
import { DiagnosticSeverity, DiagnosticTag, Range, type Diagnostic } from 'vscode-languageserver';
import type { Location } from '../../compiler/source';
import { failureScene } from '../../sim-core/reports/failure-report';
import { expects, type Failure, type Result } from '../../sim-core/results/result';
import type { Runs } from './runs';
import { pathOf, type Workspace } from './workspace';

/** Something that only running could find. Its lines are those of the text that ran. */
export interface RunProblem {
  source?: string;
  /** It only dims its line, and goes when the text changes. */
  isShading?: boolean;
  code: string;
  message: string;
  location: Location;
  related?: { location: Location; message: string }[];
}

interface Batch {
  /** The scenario and the protocol: running either again replaces the batch. */
  owners: string[];
  inputs: Map<string, string | undefined>;
  problems: RunProblem[];
}

const WHOLE_LINE = 1000;

export function problemsOf(result: Result, title: string): RunProblem[] {
  const { failure, workload, expectations = [] } = result;
  if (failure !== undefined && !expects(result, 'failure.kind')) {
    return [failureProblem(failure, title)];
  }
  if (workload?.location !== undefined && !expects(result, 'workload.correct')) {
    return [
      {
        code: 'wrong-answer',
        message: `The answer is wrong: ${workload.mismatch}`,
        location: workload.location,
      },
    ];
  }
  return expectations
    .filter((it) => !it.met)
    .map(({ description = '', location }) => ({
      code: 'expectation',
      message: description,
      location,
    }));
}

function failureProblem(failure: Failure, title: string): RunProblem {
  const { kind, description, location, waits = [], history } = failure;
  return {
    code: kind,
    message: [description, `${failureScene(failure)} Found by ${title}.`.trim(), ...waits].join(
      '\n',
    ),
    location,
    related: history.flatMap(({ node, role, text, location }, at) =>
      location === undefined
        ? []
        : { location, message: `${at + 1}. Node ${node}'s ${role}: ${text}` },
    ),
  };
}

/** Failures and unmet expectations, as diagnostics that follow their lines through edits. */
export class RunProblems {
  private batches: Batch[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly runs: Runs,
  ) {}

  replace(batch: Batch): void {
    this.batches = this.batches.filter(
      ({ owners }) => !owners.some((it) => batch.owners.includes(it)),
    );
    this.batches.push(batch);
  }

  clear(): void {
    this.batches = [];
  }

  uris(): string[] {
    return this.batches.flatMap((it) =>
      it.problems.map(({ location }) => this.workspace.uriOf(location.file)),
    );
  }

  diagnostics(uri: string): Diagnostic[] {
    return this.batches.flatMap((batch) =>
      batch.problems
        .filter(
          (it) =>
            resolve(it.location.file) === pathOf(uri) &&
            !(it.isShading && this.runs.isStale(batch)),
        )
        .map(
          ({ source = 'teapot run', isShading, code, message, location, related }): Diagnostic => {
            const isStale = this.runs.isStale(batch);
            return {
              source,
              tags: isShading ? [DiagnosticTag.Unnecessary] : undefined,
              code,
              severity: isShading
                ? DiagnosticSeverity.Hint
                : isStale
                  ? DiagnosticSeverity.Information
                  : DiagnosticSeverity.Error,
              message: isStale ? `Before your edits: ${message}` : message,
              range: this.rangeNow(location, batch),
              relatedInformation: related?.map((it) => ({
                location: {
                  uri: this.workspace.uriOf(it.location.file),
                  range: this.rangeNow(it.location, batch),
                },
                message: it.message,
              })),
            };
          },
        ),
    );
  }

  private rangeNow({ file, line, column }: Location, { inputs }: Batch): Range {
    const before = inputs.get(resolve(file));
    const after = before === undefined ? undefined : this.workspace.textOf(file);
    if (before === undefined || after === undefined)
      return Range.create(line - 1, column - 1, line - 1, WHOLE_LINE);
    const now = followLine(before, after, line - 1);
    const text = after.split(/\r\n?|\n/)[now] ?? '';
    const start = before === after ? column - 1 : 0;
    return Range.create(
      now,
      Math.max(start, text.search(/\S/)),
      now,
      Math.max(start, text.trimEnd().length),
    );
  }
}

/** Where a line has moved to. One that was itself changed stays with what replaced it. */
function followLine(before: string, after: string, line: number): number {
  let [old, current] = [0, 0];
  for (const { added, removed, count } of diffArrays(
    before.split(/\r\n?|\n/),
    after.split(/\r\n?|\n/),
  )) {
    if (!added && line < old + count) return removed ? current : current + line - old;
    if (!added) old += count;
    if (!removed) current += count;
  }
  return current;
}
