import {
  languages,
  workspace,
  type CancellationToken,
  type Disposable,
  type ExtensionContext,
  type TextDocument,
} from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import type { Notifications, Requests } from '../server/requests';

export const SCENARIOS = '**/*.scenario.{yaml,yml}';

export const PROTOCOLS = '**/*.tea';

const MAX_FILES = 2000;

/** The documents whose text LSP carries. */
export const DOCUMENTS = [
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

export function notify<Method extends keyof Notifications>(
  client: LanguageClient,
  method: Method,
  params: Notifications[Method],
): void {
  void client.sendNotification(method, params);
}

export function onNotification<Method extends keyof Notifications>(
  client: LanguageClient,
  method: Method,
  listener: (params: Notifications[Method]) => void,
): Disposable {
  return client.onNotification(method, listener);
}

/** As URIs, in order. */
export async function findFiles(pattern: typeof SCENARIOS | typeof PROTOCOLS): Promise<string[]> {
  const found = await workspace.findFiles(pattern, '**/node_modules/**', MAX_FILES);
  return found.map((uri) => uri.toString()).sort();
}
