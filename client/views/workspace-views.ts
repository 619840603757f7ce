import { dirname } from 'node:path';
import { Uri, workspace, type Disposable } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { findFiles, PROTOCOLS, SCENARIOS } from '../connection';
import type { RecentRuns } from '../runs/recent-runs';
import { fileRow, protocolRow } from './file-rows';
import { Tree } from './tree';

/** The workspace's protocols, with their states, and its scenarios. */
export function registerWorkspaceViews(client: LanguageClient, runs: RecentRuns): Disposable[] {
  const protocols = new Tree(
    'teapot.protocols',
    async () =>
      (await findFiles(PROTOCOLS))
        .map((uri) => Uri.parse(uri))
        .map((file) =>
          protocolRow(client, file, { description: folderOf(file), contextValue: 'protocol' }),
        ),
    { showCollapseAll: true },
  );
  const scenarios = new Tree('teapot.scenarios', async () =>
    (await findFiles(SCENARIOS))
      .map((uri) => Uri.parse(uri))
      .map((file) => fileRow(file, { description: folderOf(file), contextValue: 'scenario' })),
  );
  const refresh = (): void => [protocols, scenarios].forEach((tree) => tree.refreshSoon());
  // Renaming or deleting a folder reports only the folder, which no pattern of suffixes matches.
  const watcher = workspace.createFileSystemWatcher('**');
  const mayMatter = ({ path }: Uri): boolean =>
    !/\/(\.[^/]+|node_modules)\//.test(workspace.asRelativePath(path).replace(/^/, '/')) &&
    /(\.tea|\.ya?ml|\/[^./]*)$/i.test(path);
  const onFileEvent = (file: Uri): void => void (mayMatter(file) && refresh());
  return [
    protocols,
    scenarios,
    watcher,
    ...[watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete].map((on) => on(onFileEvent)),
    workspace.onDidChangeWorkspaceFolders(refresh),
    workspace.onDidChangeTextDocument(({ document }) => {
      if (document.languageId === 'teapot') protocols.refreshSoon();
    }),
    // The handlers' rows show the figures of the current run.
    runs.onDidChange(() => protocols.refreshSoon()),
  ];
}

function folderOf(file: Uri): string {
  const folder = dirname(workspace.asRelativePath(file));
  return folder === '.' ? '' : folder;
}
