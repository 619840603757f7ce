import { commands, type ExtensionContext, type Uri } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { Place } from '../server/requests';
import { createClient, startWhenNeeded } from './connection';
import { registerLaunching, startDebugging } from './debug/launching';
import { registerMachineViews } from './debug/machine-views';
import { DiagramPage } from './diagram-page';
import { goToState } from './go-to-state';
import { registerLibrary } from './library';
import { goTo } from './navigation';
import { ResultsPage } from './results-page';
import { RunCommand } from './run';
import { targetOf } from './run-target';
import { TestExplorer } from './test-explorer';
import { registerVerifying } from './verify';

let running: LanguageClient | undefined;

export function activate(context: ExtensionContext): void {
  const client = (running = createClient(context));
  const page = new ResultsPage(client);
  const diagram = new DiagramPage(client);
  const runs = new RunCommand(client, page);
  context.subscriptions.push(
    startWhenNeeded(client),
    page,
    diagram,
    runs,
    new TestExplorer(client),
    ...registerLaunching(context, (file) => targetOf(client, file)),
    ...registerMachineViews(),
    ...registerLibrary(context, client),
    ...registerVerifying(context, client),
    commands.registerCommand('teapot.run', (file?: Uri | string) => runs.run(file)),
    commands.registerCommand('teapot.debug', async (file?: Uri | string) => {
      const target = await targetOf(client, file);
      if (target !== undefined) await startDebugging(target);
    }),
    commands.registerCommand('teapot.sweep', (file?: Uri | string) => runs.sweep(file)),
    commands.registerCommand('teapot.estimate', (file?: Uri | string) => runs.estimate(file)),
    commands.registerCommand('teapot.runAgain', () => runs.runAgain()),
    commands.registerCommand('teapot.showReport', () => runs.showReport()),
    commands.registerCommand('teapot.showResults', () => page.show(1)),
    commands.registerCommand('teapot.compareRuns', () => page.show(2)),
    commands.registerCommand('teapot.clearResults', () => runs.clear()),
    commands.registerCommand('teapot.showDiagram', (file?: Uri | string) => diagram.show(file)),
    commands.registerCommand('teapot.reveal', (place: Place) =>
      goTo(place, { preserveFocus: true }),
    ),
    commands.registerTextEditorCommand('teapot.goToState', (editor) => void goToState(editor)),
  );
}

export async function deactivate(): Promise<void> {
  if (running?.needsStop()) await running.stop();
}
