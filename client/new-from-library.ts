import { basename } from 'node:path';
import { Uri, window, workspace } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { request } from './connection';

export async function newFromLibrary(client: LanguageClient): Promise<void> {
  const items = await request(client, 'teapot/library', {});
  const choice = await window.showQuickPick(
    items.map(({ path, summary }) => ({ label: basename(path), detail: summary, path })),
    { placeHolder: 'Choose a protocol or a scenario to copy', matchOnDetail: true },
  );
  if (choice === undefined) return;
  const folder = workspace.workspaceFolders?.at(0)?.uri;
  // The dialog asks before it returns the name of a file that exists.
  const destination = await window.showSaveDialog({
    defaultUri: folder && Uri.joinPath(folder, choice.label),
  });
  if (destination === undefined) return;
  await workspace.fs.writeFile(destination, await workspace.fs.readFile(Uri.file(choice.path)));
  await window.showTextDocument(destination);
}
