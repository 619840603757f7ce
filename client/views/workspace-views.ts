import { dirname } from 'node:path';
import { Uri, workspace, type Disposable, type TreeItem } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { findFiles, PROTOCOLS, SCENARIOS } from '../connection';
import type { RecentRuns } from '../runs/recent-runs';
import { fileRow, protocolRow } from './file-rows';
import { Tree } from './tree';

/** One of our files, or what may be a folder of them: renaming a folder reports only the folder. */
const LISTED = /(\.tea|\.ya?ml|(^|\/)[^./]+)$/i;
const HIDDEN_FOLDER = /(^|\/)(\.[^/]+|node_modules)\//;

/** The workspace's protocols, with their states, and its scenarios. */
export function registerWorkspaceViews(client: LanguageClient, runs: RecentRuns): Disposable[] {
  // A search takes a while, so it is not repeated for a mere edit.
  const searches = new Map<string, Promise<string[]>>();
  async function filesMatching(pattern: typeof PROTOCOLS | typeof SCENARIOS): Promise<Uri[]> {
    const search = searches.get(pattern) ?? findFiles(pattern);
    searches.set(pattern, search);
    return (await search).map((uri) => Uri.parse(uri));
  }
  const protocols = new Tree(
    'teapot.protocols',
    async () =>
      (await filesMatching(PROTOCOLS)).map((file) =>
        protocolRow(client, file, detailsOf(file, 'protocol')),
      ),
    { showCollapseAll: true },
  );
  const scenarios = new Tree('teapot.scenarios', async () =>
    (await filesMatching(SCENARIOS)).map((file) => fileRow(file, detailsOf(file, 'scenario'))),
  );
  function searchAgain(): void {
    searches.clear();
    for (const tree of [protocols, scenarios]) tree.refreshSoon();
  }
  function onCreatedOrDeleted(file: Uri): void {
    const path = workspace.asRelativePath(file, false);
    if (LISTED.test(path) && !HIDDEN_FOLDER.test(path)) searchAgain();
  }
  function onEdited({ path }: Uri): void {
    if (/\.tea$/i.test(path)) protocols.refreshSoon();
  }
  const watcher = workspace.createFileSystemWatcher('**');
  return [
    protocols,
    scenarios,
    watcher,
    watcher.onDidCreate(onCreatedOrDeleted),
    watcher.onDidDelete(onCreatedOrDeleted),
    watcher.onDidChange(onEdited),
    workspace.onDidChangeWorkspaceFolders(searchAgain),
    workspace.onDidChangeTextDocument(({ document }) => onEdited(document.uri)),
    // The handlers' rows show the figures of the current run.
    runs.onDidChange(() => protocols.refreshSoon()),
  ];
}

function detailsOf(file: Uri, contextValue: string): Partial<TreeItem> {
  const folder = dirname(workspace.asRelativePath(file));
  return { description: folder === '.' ? '' : folder, contextValue };
}
