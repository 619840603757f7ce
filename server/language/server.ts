import {
  createConnection,
  ProgressType,
  TextDocumentSyncKind,
  type CancellationToken,
  type ClientCapabilities,
  type Connection,
  type ServerCapabilities,
} from 'vscode-languageserver/node';
import { copyableItems } from '../../sim-core/host/library';
import { toldApart } from '../../sim-core/results/recording';
import type { Installation } from '../installation';
import type { Requests } from '../requests';
import { definitionAt } from './definition';
import { diagnose } from './diagnostics';
import { handlerHints, handlerHover } from './handler-hints';
import { lenses } from './lenses';
import { outline } from './outline';
import { runChoices } from './run-choices';
import { Runner } from './runner';
import { scenarioHints } from './scenario-hints';
import { testsAmong } from './tests';
import { Verifier } from './verifier';
import { isScenario, offsetOf, pathOf, Workspace } from './workspace';

const TYPING_PAUSE_MS = 100;

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  definitionProvider: true,
  documentSymbolProvider: true,
  hoverProvider: true,
  inlayHintProvider: true,
  codeLensProvider: {},
  codeActionProvider: true,
};

export function startLanguageServer(installation: Installation): void {
  new LanguageServer(createConnection(process.stdin, process.stdout), installation).listen();
}

/** Only wiring: each feature is a function of its own, which knows nothing of the connection. */
class LanguageServer {
  private readonly workspace: Workspace;
  private readonly runner: Runner;
  private readonly verifier: Verifier;
  private client: ClientCapabilities = {};
  private published = new Set<string>();
  private pendingRefresh?: NodeJS.Timeout;

  constructor(
    private readonly connection: Connection,
    private readonly installation: Installation,
  ) {
    this.workspace = new Workspace(installation.libraryRoot);
    this.runner = new Runner(this.workspace, installation.workerPath);
    this.verifier = new Verifier(this.workspace, this.runner.problems, installation.workerPath);
  }

  listen(): void {
    const { connection, workspace } = this;
    connection.onInitialize(({ capabilities }) => {
      this.client = capabilities;
      return { capabilities: CAPABILITIES, serverInfo: { name: 'teapot' } };
    });
    workspace.documents.onDidChangeContent(() => this.changed());
    workspace.documents.onDidClose(() => this.changed());
    connection.onDidChangeWatchedFiles(() => this.changed());
    this.serveEditing();
    this.serveRuns();
    this.serveChecks();
    workspace.documents.listen(connection);
    connection.listen();
  }

  private serveEditing(): void {
    const { connection, workspace } = this;
    connection.onDefinition(({ textDocument: { uri }, position }) => {
      if (isScenario(uri)) return undefined;
      const compilation = workspace.compilation(uri);
      const span = definitionAt(compilation, offsetOf(compilation.tree.file, position));
      return span && workspace.locationOf(span);
    });
    connection.onDocumentSymbol(({ textDocument: { uri } }) =>
      isScenario(uri) ? undefined : outline(workspace.compilation(uri).tree),
    );
    connection.onCodeLens(({ textDocument: { uri } }) => lenses(workspace, uri));
    this.onRequest('teapot/library', () => copyableItems(workspace.files()));
  }

  private serveRuns(): void {
    const { connection, workspace, runner } = this;
    this.onRequest('teapot/runChoices', ({ protocolUri, scenarioUris }) =>
      runChoices(workspace, protocolUri, scenarioUris),
    );
    this.onRequest('teapot/run', async ({ target, progressToken }, cancellation) => {
      const reply = await runner.run(target, cancellation, (fraction) => {
        void connection.sendProgress(new ProgressType<number>(), progressToken, fraction);
      });
      this.refresh();
      return reply;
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
      this.refresh();
      return null;
    });
    connection.languages.inlayHint.on(({ textDocument: { uri }, range }) => {
      const run = runner.runs.of(pathOf(uri));
      if (run === undefined) return [];
      const hints = isScenario(uri)
        ? scenarioHints(workspace.source(uri), run)
        : handlerHints(workspace.compilation(uri).tree, run);
      return hints.filter(
        ({ position: { line } }) => range.start.line <= line && line <= range.end.line,
      );
    });
    connection.onHover(({ textDocument: { uri }, position }) => {
      const run = runner.runs.of(pathOf(uri));
      if (run === undefined || isScenario(uri)) return undefined;
      const { tree } = workspace.compilation(uri);
      return handlerHover(tree, run, offsetOf(tree.file, position));
    });
  }

  private serveChecks(): void {
    const { connection, verifier } = this;
    this.onRequest('teapot/verify', async ({ progressToken, ...request }, cancellation) => {
      const reply = await verifier.verify(
        request,
        cancellation,
        (states) => void connection.sendProgress(new ProgressType<number>(), progressToken, states),
      );
      this.refresh();
      return reply;
    });
    connection.onCodeAction(({ textDocument: { uri }, context }) =>
      verifier.actions(uri, context.diagnostics),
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

  private changed(): void {
    this.workspace.invalidate();
    clearTimeout(this.pendingRefresh);
    this.pendingRefresh = setTimeout(() => this.refresh(), TYPING_PAUSE_MS);
  }

  private refresh(): void {
    const { connection, workspace, runner } = this;
    const open = workspace.documents.keys();
    const current = new Set([...open, ...runner.problems.uris()]);
    for (const uri of new Set([...this.published, ...current])) {
      const mistakes = open.includes(uri) ? diagnose(workspace, uri) : [];
      const version = workspace.documents.get(uri)?.version;
      void connection.sendDiagnostics({
        uri,
        version,
        diagnostics: [...mistakes, ...runner.problems.diagnostics(uri)],
      });
    }
    this.published = current;
    if (this.client.workspace?.inlayHint?.refreshSupport)
      void connection.languages.inlayHint.refresh();
  }
}
