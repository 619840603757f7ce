import { basename } from 'node:path';
import { Uri, window, workspace } from 'vscode';

/** Asks where to save a new file like `name`. It replaces no file without the user's consent. */
export async function askDestination(name: string): Promise<Uri | undefined> {
  const folder = workspace.workspaceFolders?.at(0)?.uri;
  // The dialog asks before it returns the name of a file that exists.
  const chosen = await window.showSaveDialog({ defaultUri: folder && Uri.joinPath(folder, name) });
  if (chosen === undefined) return undefined;
  const path = withSuffix(chosen.path, name.slice(name.indexOf('.')));
  const destination = chosen.with({ path });
  if (path === chosen.path || !(await exists(destination))) return destination;
  const answer = await window.showWarningMessage(
    `'${basename(path)}' exists already. Do you want to replace it?`,
    { modal: true },
    'Replace',
  );
  return answer === undefined ? undefined : destination;
}

/** The suffix is how the editor knows a file's kind. So `mine` and `mine.yaml` both become `mine.scenario.yaml`. */
function withSuffix(path: string, suffix: string): string {
  const parts = suffix.split('.').slice(1);
  const patterns = parts.map((part) => `\\.${part === 'yaml' ? 'ya?ml' : part}`);
  if (new RegExp(`${patterns.join('')}$`, 'i').test(path)) return path;
  return path.replace(new RegExp(`(${patterns.join('|')})?\\.?$`, 'i'), suffix);
}

export function exists(file: Uri): Thenable<boolean> {
  return workspace.fs.stat(file).then(
    () => true,
    () => false,
  );
}
