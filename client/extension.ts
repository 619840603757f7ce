import { commands, Uri, ViewColumn, type ExtensionContext } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { Place } from '../server/requests';
import { createClient, startWhenNeeded } from './connection';
import { registerCounterexamples } from './counterexample';
import { registerLaunching } from './debug/launching';
import { registerMachineViews } from './debug/machine-views';
import { DiagramPage } from './diagram-page';
import { goToInheritedHandler, goToState } from './go-to-state';
import { registerLibrary } from './library';
import { registerLitmus } from './litmus';
import { fileOf, goTo, type FileArgument } from './navigation';
import { RunCommands } from './runs/commands';
import { RecentRuns } from './runs/recent-runs';
import { showRunInStatusBar } from './runs/status-bar';
import { targetOf } from './runs/targets';
import { TestExplorer } from './runs/test-explorer';
import { registerWorkloadLenses } from './runs/workload-lenses';
import { sendUnsavedText } from './unsaved';
import { registerVerifying } from './verify';
import { registerLibraryView } from './views/library-view';
import { registerRunsView } from './views/runs-view';
import { registerWorkspaceViews } from './views/workspace-views';

let running: LanguageClient | undefined;

export function activate(context: ExtensionContext): void {
  const client = (running = createClient(context));
  const diagram = new DiagramPage(client);
  const runs = new RecentRuns(client);
  context.subscriptions.push(
    startWhenNeeded(client),
    ...sendUnsavedText(client),
    diagram,
    runs,
    new RunCommands(client, runs),
    ...showRunInStatusBar(runs),
    new TestExplorer(client),
    registerWorkloadLenses(),
    ...registerWorkspaceViews(client, runs),
    ...registerRunsView(runs),
    registerLibraryView(client),
    ...registerLaunching(context, (file) => targetOf(client, file)),
    ...registerMachineViews(),
    ...registerLibrary(context, client),
    ...registerVerifying(client),
    ...registerLitmus(client),
    ...registerCounterexamples(context),
    commands.registerCommand('teapot.showDiagram', (file: FileArgument) =>
      diagram.show(fileOf(file)),
    ),
    commands.registerCommand('teapot.openManual', () =>
      commands.executeCommand(
        'markdown.showPreview',
        Uri.joinPath(context.extensionUri, 'docs', 'README.md'),
      ),
    ),
    commands.registerCommand('teapot.reveal', (place: Place) =>
      goTo(place, { preserveFocus: true }),
    ),
    commands.registerCommand('teapot.goToSource', (place: Place) =>
      goTo(place, { preserveFocus: true, column: ViewColumn.Active }),
    ),
    commands.registerCommand('teapot.goToState', (file: FileArgument) => goToState(client, file)),
    commands.registerCommand('teapot.goToInheritedHandler', (file: FileArgument) =>
      goToInheritedHandler(client, file),
    ),
  );
}

export async function deactivate(): Promise<void> {
  if (running?.needsStop()) await running.stop();
}
