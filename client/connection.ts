import { workspace, type CancellationToken, type ExtensionContext } from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import type { Requests } from '../server/requests';

export const SCENARIOS = '**/*.scenario.{yaml,yml}';

const MAX_SCENARIOS = 2000;

export function createClient(context: ExtensionContext): LanguageClient {
  const watcher = workspace.createFileSystemWatcher('**/*.{tea,yaml,yml,trace,ts,js,mts,mjs}');
  context.subscriptions.push(watcher);
  return new LanguageClient(
    'teapot',
    'Teapot Language Server',
    {
      module: context.asAbsolutePath('dist/teapot.cjs'),
      args: ['lsp'],
      transport: TransportKind.stdio,
    },
    {
      documentSelector: [
        { scheme: 'file', language: 'teapot' },
        { scheme: 'untitled', language: 'teapot' },
        { scheme: 'file', pattern: SCENARIOS },
      ],
      synchronize: { fileEvents: watcher },
    },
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
