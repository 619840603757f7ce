import { QuickPickItemKind, Uri, window, workspace, type QuickPickItem } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { RunTarget } from '../server/requests';
import { findScenarios, request } from './connection';
import { currentFile } from './navigation';

/** A scenario runs itself. For a protocol, the user picks what to run it on. */
export async function targetOf(
  client: LanguageClient,
  file: Uri | string | undefined = currentFile(),
): Promise<RunTarget | undefined> {
  const document =
    file === undefined ? undefined : await workspace.openTextDocument(Uri.parse(file.toString()));
  if (document?.languageId === 'teapot') return choose(client, document.uri.toString());
  if (document !== undefined && /\.ya?ml$/i.test(document.fileName))
    return { scenarioUri: document.uri.toString() };
  void window.showInformationMessage('Open a .scenario.yaml or a .tea file first.');
  return undefined;
}

async function choose(client: LanguageClient, protocolUri: string): Promise<RunTarget | undefined> {
  const choices = await request(client, 'teapot/runChoices', {
    protocolUri,
    scenarioUris: await findScenarios(),
  });
  const items = choices.flatMap(
    ({ group, label, detail, target }, at): (QuickPickItem & { target?: RunTarget })[] => [
      ...(choices[at - 1]?.group === group
        ? []
        : [{ label: group, kind: QuickPickItemKind.Separator }]),
      { label, description: detail, target },
    ],
  );
  const choice = await window.showQuickPick(items, {
    placeHolder: 'Run this protocol on a scenario or a built-in pattern',
  });
  return choice?.target;
}
