import {
  DidChangeWatchedFilesNotification,
  ProgressType,
  TextDocumentSyncKind,
  type CancellationToken,
  type ClientCapabilities,
  type Connection,
  type Hover,
  type Position,
  type ServerCapabilities,
} from 'vscode-languageserver/node';
import { copyableItems } from '../../sim-core/host/library';
import { toldApart } from '../../sim-core/results/recording';
import type { Installation } from '../installation';
import type { Jobs, Requests } from '../requests';
import { diagnose } from './diagnostics';
import { editingCapabilities, serveEditing } from './editing';
import { Estimator } from './estimator';
import { handlerHints, handlerHover } from './handler-hints';
import { lenses } from './lenses';
import { connectToStdio } from './lifecycle';
import { joinHovers } from './markdown';
import { actionsFor, diagnosticsFor, hoverFor } from './plain-clients';
import { hoverAt } from './protocols/hover';
import { isBroken } from './protocols/names';
import { quickFixes } from './protocols/quick-fixes';
import { runChoices } from './run-choices';
import { Runner } from './runner';
import { scenarioHints } from './scenario-hints';
import { scenarioHoverAt } from './scenarios/help';
import { Sweeper } from './sweeper';
import { testsAmong } from './tests';
import { Verifier } from './verifier';
import { offsetOf, pathOf, Workspace } from './workspace';

const BURST_MS = 2;
const TYPING_PAUSE_MS = 200;
const WATCHED = '**/*.{tea,yaml,yml,trace,ts,js,mts,mjs}';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  hoverProvider: true,
  inlayHintProvider: true,
  codeLensProvider: {},
  codeActionProvider: true,
  workspace: { workspaceFolders: { supported: true } },
};

export function startLanguageServer(installation: Installation): void {
  new LanguageServer(connectToStdio(), installation).listen();
}

/** A client may refuse a request of ours. Nothing depends on the answer. */
function ignoreRefusal(): void {}

/** Only wiring: each feature is a function of its own, which knows nothing of the connection. */
class LanguageServer {
  private readonly workspace: Workspace;
  private readonly runner: Runner;
  private readonly verifier: Verifier;
  private readonly sweeper: Sweeper;
  private readonly estimator: Estimator;
  private client: ClientCapabilities = {};
  private pendingDiagnosis?: NodeJS.Timeout;
  private readonly published = new Set<string>();
  private pendingRefresh?: NodeJS.Timeout;

  constructor(
    private readonly connection: Connection,
    private readonly installation: Installation,
  ) {
    this.workspace = new Workspace(installation.libraryRoot);
    this.runner = new Runner(this.workspace, installation.workerPath);
    this.verifier = new Verifier(this.workspace, this.runner.problems, installation.workerPath);
    this.sweeper = new Sweeper(this.workspace, installation);
    this.estimator = new Estimator(this.workspace, this.runner.runs, installation.workerPath);
  }

  listen(): void {
    const { connection, workspace } = this;
    connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
      this.client = capabilities;
      const roots = workspaceFolders?.map((it) => it.uri) ?? (rootUri ? [rootUri] : []);
      workspace.folders = roots.map(pathOf);
      return {
        capabilities: { ...CAPABILITIES, ...editingCapabilities(capabilities) },
        serverInfo: { name: 'teapot' },
      };
    });
    connection.onInitialized(() => this.followDisk());
    connection.onShutdown(() => {
      clearTimeout(this.pendingDiagnosis);
      clearTimeout(this.pendingRefresh);
    });
    workspace.documents.onDidChangeContent(({ document }) => this.changed(document.uri));
    workspace.documents.onDidClose(() => this.changed());
    connection.onDidChangeWatchedFiles(() => this.changed());
    serveEditing(connection, workspace, () => this.client);
    this.serveText();
    this.serveRuns();
    workspace.documents.listen(connection);
    connection.listen();
  }

  private followDisk(): void {
    const { connection, workspace } = this;
    if (this.client.workspace?.didChangeWatchedFiles?.dynamicRegistration)
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: WATCHED }] })
        .catch(ignoreRefusal);
    if (!this.client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const kept = workspace.folders.filter((it) => !removed.some(({ uri }) => pathOf(uri) === it));
      workspace.folders = [...kept, ...added.map(({ uri }) => pathOf(uri))];
    });
  }

  private serveText(): void {
    const { connection, workspace, verifier } = this;
    connection.onHover(({ textDocument: { uri }, position }) =>
      hoverFor(this.client, this.hover(uri, position)),
    );
    connection.onCodeAction(({ textDocument: { uri }, range, context }) =>
      actionsFor(this.client, context.only, [
        ...verifier.actions(uri, context.diagnostics),
        ...(workspace.isScenario(uri) ? [] : quickFixes(workspace, uri, range)),
      ]),
    );
    connection.onCodeLens(({ textDocument: { uri } }) => lenses(workspace, uri));
    this.onRequest('teapot/library', () => copyableItems(workspace.files()));
    this.onRequest('teapot/diagram', ({ uri }) => {
      const compilation = workspace.compilation(uri);
      return compilation.draft && !isBroken(compilation)
        ? this.installation.renderDiagram(compilation.draft)
        : null;
    });
  }

  /** On a handler's event, the last run's figures come before what the text tells. */
  private hover(uri: string, position: Position): Hover | undefined {
    const { workspace, runner } = this;
    const offset = offsetOf(workspace.source(uri), position);
    if (workspace.isScenario(uri))
      return scenarioHoverAt(workspace.files(), workspace.source(uri), offset);
    const compilation = workspace.compilation(uri);
    const run = runner.runs.of(pathOf(uri));
    return joinHovers([
      run && handlerHover(compilation.tree, run, offset),
      hoverAt(compilation, offset),
    ]);
  }

  private serveRuns(): void {
    const { connection, workspace, runner, sweeper, estimator } = this;
    this.onRequest('teapot/runChoices', ({ protocolUri, scenarioUris }) =>
      runChoices(workspace, protocolUri, scenarioUris),
    );
    this.onJob('teapot/run', ({ target, isTrusted = false }, ...rest) =>
      runner.run(target, isTrusted, ...rest),
    );
    this.onJob('teapot/verify', (...all) => this.verifier.verify(...all));
    this.onJob('teapot/verifyParts', ({ uri }, ...rest) => this.verifier.verifyParts(uri, ...rest));
    this.onJob('teapot/sweep', (...all) => sweeper.sweep(...all));
    this.onJob('teapot/estimate', (...all) => estimator.measure(...all));
    this.onRequest('teapot/saveSweep', ({ uri, form }) => {
      sweeper.save(uri, form);
      return null;
    });
    this.onRequest('teapot/page', ({ runs }) =>
      runner.recordings.length < runs
        ? null
        : this.installation.renderPage(toldApart(runner.recordings.slice(-runs))),
    );
    this.onRequest('teapot/tests', ({ scenarioUris }) => testsAmong(workspace, scenarioUris));
    this.onRequest('teapot/clearResults', () => {
      runner.recordings = [];
      runner.runs.clear();
      runner.problems.clear();
      estimator.clear();
      this.refresh();
      return null;
    });
    connection.languages.inlayHint.on(({ textDocument: { uri }, range }) => {
      const run = runner.runs.of(pathOf(uri));
      const hints = workspace.isScenario(uri)
        ? [...(run ? scenarioHints(workspace.source(uri), run) : []), ...estimator.hints(uri)]
        : run
          ? handlerHints(workspace.compilation(uri).tree, run)
          : [];
      return hints.filter(
        ({ position: { line } }) => range.start.line <= line && line <= range.end.line,
      );
    });
  }

  private onJob<Method extends keyof Jobs>(
    method: Method,
    serve: (
      params: Jobs[Method]['params'],
      cancellation: CancellationToken,
      onProgress: (amount: number) => void,
    ) => Promise<Jobs[Method]['result']>,
  ): void {
    const { connection } = this;
    type Params = Jobs[Method]['params'] & { progressToken?: string };
    connection.onRequest<unknown, void>(
      method,
      async (params: Params, cancellation: CancellationToken) => {
        const { progressToken } = params;
        const reply = await serve(params, cancellation, (amount) => {
          if (progressToken !== undefined)
            void connection.sendProgress(new ProgressType<number>(), progressToken, amount);
        });
        this.refresh();
        return reply;
      },
    );
  }

  private onRequest<Method extends keyof Requests>(
    method: Method,
    serve: (
      params: Requests[Method]['params'],
      cancellation: CancellationToken,
    ) => Requests[Method]['result'] | Promise<Requests[Method]['result']>,
  ): void {
    this.connection.onRequest<unknown, void>(method, serve);
  }

  /** The edited document is diagnosed once the waiting edits have been read, and the others after a pause. */
  private changed(uri?: string): void {
    this.workspace.invalidate();
    clearTimeout(this.pendingDiagnosis);
    if (uri !== undefined) this.pendingDiagnosis = setTimeout(() => this.publish(uri), BURST_MS);
    clearTimeout(this.pendingRefresh);
    this.pendingRefresh = setTimeout(() => this.refresh(), TYPING_PAUSE_MS);
  }

  private refresh(): void {
    const { connection, workspace, runner } = this;
    const uris = [...this.published, ...workspace.documents.keys(), ...runner.problems.uris()];
    for (const uri of new Set(uris)) this.publish(uri);
    if (this.client.workspace?.inlayHint?.refreshSupport)
      connection.languages.inlayHint.refresh().catch(ignoreRefusal);
  }

  private publish(uri: string): void {
    const { connection, workspace, runner } = this;
    const version = workspace.documents.get(uri)?.version;
    const mistakes = version === undefined ? [] : diagnose(workspace, uri);
    const diagnostics = [...mistakes, ...runner.problems.diagnostics(uri)];
    void connection.sendDiagnostics({
      uri,
      version,
      diagnostics: diagnosticsFor(this.client, diagnostics),
    });
    if (diagnostics.length > 0) this.published.add(uri);
    else this.published.delete(uri);
  }
}
