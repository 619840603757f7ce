import { commands, type ExtensionContext, type Uri } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { createClient } from './connection';
import { goToState } from './go-to-state';
import { newFromLibrary } from './new-from-library';
import { RunCommand } from './run';

let running: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const client = (running = createClient(context));
  const runs = new RunCommand(client);
  context.subscriptions.push(
    runs,
    commands.registerCommand('teapot.run', (file?: Uri | string) => runs.run(file)),
    commands.registerCommand('teapot.runAgain', () => runs.runAgain()),
    commands.registerCommand('teapot.showReport', () => runs.showReport()),
    commands.registerCommand('teapot.clearResults', () => runs.clear()),
    commands.registerCommand('teapot.new', () => newFromLibrary(client)),
    commands.registerTextEditorCommand('teapot.goToState', (editor) => void goToState(editor)),
  );
  await client.start();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
