import {
  languages,
  workspace,
  type CancellationToken,
  type Disposable,
  type ExtensionContext,
  type TextDocument,
} from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import type { Requests } from '../server/requests';

export const SCENARIOS = '**/*.scenario.{yaml,yml}';

const MAX_SCENARIOS = 2000;

const DOCUMENTS = [
  { scheme: 'file', language: 'teapot' },
  { scheme: 'untitled', language: 'teapot' },
  { scheme: 'file', pattern: SCENARIOS },
];

/** Any YAML file activates the extension, so the server waits for one of ours, or for a request. */
export function startWhenNeeded(client: LanguageClient): Disposable {
  const consider = (document: TextDocument): void => {
    if (languages.match(DOCUMENTS, document) > 0 && client.needsStart()) void client.start();
  };
  workspace.textDocuments.forEach(consider);
  return workspace.onDidOpenTextDocument(consider);
}

export function createClient(context: ExtensionContext): LanguageClient {
  return new LanguageClient(
    'teapot',
    'Teapot Language Server',
    {
      module: context.asAbsolutePath('dist/teapot.cjs'),
      args: ['lsp'],
      transport: TransportKind.stdio,
    },
    { documentSelector: DOCUMENTS },
  );
}

export function request<Method extends keyof Requests>(
  client: LanguageClient,
  method: Method,
  params: Requests[Method]['params'],
  cancellation?: CancellationToken,
): Promise<Requests[Method]['result']> {
  return cancellation
    ? client.sendRequest(method, params, cancellation)
    : client.sendRequest(method, params);
}

export async function findScenarios(): Promise<string[]> {
  const found = await workspace.findFiles(SCENARIOS, '**/node_modules/**', MAX_SCENARIOS);
  return found.map((it) => it.toString());
}
