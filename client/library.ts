import { basename } from 'node:path';
import { commands, Uri, window, workspace, type Disposable, type ExtensionContext } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { request } from './connection';
import { currentFile } from './navigation';

export function registerLibrary(context: ExtensionContext, client: LanguageClient): Disposable[] {
  async function choose(placeHolder: string): Promise<Uri | undefined> {
    const items = await request(client, 'teapot/library', {});
    const choice = await window.showQuickPick(
      items.map(({ path, summary }) => ({ label: basename(path), detail: summary, path })),
      { placeHolder, matchOnDetail: true },
    );
    return choice && Uri.file(choice.path);
  }

  return [
    commands.registerCommand('teapot.newProtocol', () =>
      copy(Uri.file(context.asAbsolutePath('library/examples/lend.tea'))),
    ),
    commands.registerCommand('teapot.new', async () =>
      copy(await choose('Choose a protocol, a scenario or a workload to copy')),
    ),
    commands.registerCommand('teapot.open', async () => {
      const file = await choose('Choose a protocol, a scenario or a workload to read');
      if (file !== undefined) await window.showTextDocument(file);
    }),
    commands.registerCommand(
      'teapot.copyToWorkspace',
      (file: Uri | string | undefined = currentFile()) =>
        copy(file === undefined ? file : Uri.parse(file.toString())),
    ),
  ];
}

async function copy(source?: Uri): Promise<void> {
  if (source === undefined) return;
  const folder = workspace.workspaceFolders?.at(0)?.uri;
  // The dialog asks before it returns the name of a file that exists.
  const destination = await window.showSaveDialog({
    defaultUri: folder && Uri.joinPath(folder, basename(source.path)),
  });
  if (destination === undefined) return;
  await workspace.fs.writeFile(destination, await workspace.fs.readFile(source));
  if (source.path.endsWith('.workload.ts')) await copyTypes(source, destination);
  await window.showTextDocument(destination, { preview: false });
}

async function copyTypes(...workloads: [from: Uri, to: Uri]): Promise<void> {
  const [from, to] = workloads.map((it) => Uri.joinPath(it, '../teapot.d.ts'));
  const isThere = await workspace.fs.stat(to).then(
    () => true,
    () => false,
  );
  if (!isThere) await workspace.fs.writeFile(to, await workspace.fs.readFile(from));
}
