import { CodeActionKind, type CodeAction, type Range } from 'vscode-languageserver';
import { translateOwn } from '../diagnostics';
import { offsetOf, type Workspace } from '../workspace';

export function quickFixes(workspace: Workspace, uri: string, range: Range): CodeAction[] {
  const { file } = workspace.compilation(uri).tree;
  const [start, end] = [range.start, range.end].map((it) => offsetOf(file, it));
  return workspace
    .diagnostics(uri)
    .filter(({ span }) => span.file === file && span.start <= end && start <= span.end)
    .flatMap((diagnostic) =>
      (diagnostic.fixes ?? [])
        .filter(
          ({ edits }) =>
            edits.length > 0 && !edits.some((it) => workspace.isInLibrary(it.span.file.path)),
        )
        .map(({ title, edits }, at) => ({
          title,
          kind: CodeActionKind.QuickFix,
          diagnostics: [translateOwn(workspace, diagnostic)],
          isPreferred: at === 0 && !title.startsWith('Ignore'),
          edit: workspace.editOf(edits),
        })),
    );
}
