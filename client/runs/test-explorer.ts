import {
  DeclarationCoverage,
  FileCoverage,
  Location,
  Position,
  Range,
  StatementCoverage,
  TestMessage,
  TestRunProfileKind,
  tests,
  Uri,
  workspace,
  type CancellationToken,
  type Disposable,
  type FileCoverageDetail,
  type TestItem,
  type TestRun,
  type TestRunRequest,
} from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { Place, RunReply } from '../../server/requests';
import { findFiles, request, SCENARIOS } from '../connection';
import { debugToEnd } from '../debug/launching';

/** Each scenario that has expectations is a test. */
export class TestExplorer implements Disposable {
  private readonly controller = tests.createTestController('teapot', 'Teapot');
  private readonly watcher = workspace.createFileSystemWatcher(SCENARIOS);
  private readonly details = new WeakMap<FileCoverage, FileCoverageDetail[]>();

  constructor(private readonly client: LanguageClient) {
    const { controller, watcher } = this;
    const discover = (): Promise<void> => this.discover();
    controller.resolveHandler = controller.refreshHandler = discover;
    void discover();
    for (const on of [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete]) on(discover);
    controller.createRunProfile(
      'Run',
      TestRunProfileKind.Run,
      (asked, token) => this.run(asked, token),
      true,
    );
    controller.createRunProfile(
      'Debug',
      TestRunProfileKind.Debug,
      (asked, token) => this.debug(asked, token),
      true,
    );
    const coverage = controller.createRunProfile(
      'Handler coverage',
      TestRunProfileKind.Coverage,
      (asked, token) => this.run(asked, token),
      true,
    );
    coverage.loadDetailedCoverage = (_run, file) => Promise.resolve(this.details.get(file) ?? []);
  }

  dispose(): void {
    this.controller.dispose();
    this.watcher.dispose();
  }

  private async discover(): Promise<void> {
    const scenarioUris = await findFiles(SCENARIOS);
    const found =
      scenarioUris.length > 0 ? await request(this.client, 'teapot/tests', { scenarioUris }) : [];
    this.controller.items.replace(
      found.map(({ uri, line }) => {
        const item =
          this.controller.items.get(uri) ??
          this.controller.createTestItem(
            uri,
            workspace.asRelativePath(Uri.parse(uri)),
            Uri.parse(uri),
          );
        item.range = new Range(line - 1, 0, line - 1, 0);
        return item;
      }),
    );
  }

  private chosen({ include, exclude }: TestRunRequest): TestItem[] {
    return (include ?? [...this.controller.items].map(([, item]) => item)).filter(
      (it) => !exclude?.includes(it),
    );
  }

  private async run(asked: TestRunRequest, token: CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(asked);
    const items = this.chosen(asked);
    const replies = [];
    items.forEach((it) => run.enqueued(it));
    try {
      for (const item of items)
        if (!token.isCancellationRequested) replies.push(await this.runOne(run, item, token));
      if (asked.profile?.kind === TestRunProfileKind.Coverage) this.addCoverage(run, replies);
      // Hints then count what coverage counts: all of these runs together.
      await request(this.client, 'teapot/showRuns', { ids: replies.flatMap(({ id }) => id ?? []) });
    } finally {
      run.end();
    }
  }

  /** One session after another, until the user stops one. */
  private async debug(asked: TestRunRequest, token: CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(asked);
    try {
      for (const item of this.chosen(asked)) {
        if (token.isCancellationRequested) break;
        run.started(item);
        const { outcome, summary } = await debugToEnd({ scenarioUri: item.id }, { testRun: run });
        if (outcome === 'passed') run.passed(item);
        else if (outcome === 'failed') run.failed(item, new TestMessage(summary));
        else return run.skipped(item);
      }
    } finally {
      run.end();
    }
  }

  private async runOne(run: TestRun, item: TestItem, token: CancellationToken): Promise<RunReply> {
    run.started(item);
    const startedAt = Date.now();
    const reply = await request(
      this.client,
      'teapot/run',
      { target: { scenarioUri: item.id }, isTrusted: workspace.isTrusted },
      token,
    );
    const { outcome, summary, problems = [], report } = reply;
    const messages = problems.length > 0 ? problems.map(messageOf) : [new TestMessage(summary)];
    run.appendOutput(`${report.join('\r\n')}\r\n`, undefined, item);
    if (outcome === 'passed') run.passed(item, Date.now() - startedAt);
    else if (outcome === 'failed') run.failed(item, messages, Date.now() - startedAt);
    else if (outcome === 'refused') run.errored(item, messages);
    else run.skipped(item);
    return reply;
  }

  /** A handler is covered if any of the scenarios fired it. */
  private addCoverage(run: TestRun, replies: readonly RunReply[]): void {
    const protocols = replies.flatMap((it) => it.coverage ?? []);
    for (const uri of new Set(protocols.map((it) => it.uri))) {
      const counted = protocols.filter((it) => it.uri === uri).map((it) => it.handlers);
      const lines = new Map(counted.flatMap((handlers) => Object.entries(handlers)));
      const details = [...lines].flatMap(([name, { line }]) => {
        const fired = counted.reduce((sum, it) => sum + (it[name]?.fired ?? 0), 0);
        const header = new Position(line - 1, 0);
        return [new StatementCoverage(fired, header), new DeclarationCoverage(name, fired, header)];
      });
      const file = FileCoverage.fromDetails(Uri.parse(uri), details);
      this.details.set(file, details);
      run.addCoverage(file);
    }
  }
}

function messageOf({ message, place }: { message: string; place?: Place }): TestMessage {
  const shown = new TestMessage(message);
  if (place !== undefined)
    shown.location = new Location(
      Uri.parse(place.uri),
      new Position(place.line - 1, place.column - 1),
    );
  return shown;
}
