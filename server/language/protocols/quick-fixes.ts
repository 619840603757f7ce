import { CodeActionKind, type CodeAction, type Range } from 'vscode-languageserver';
import { fixesOf } from '../../../compiler/fixes';
import { findingsIn, translateOwn } from '../diagnostics';
import { offsetOf, type Workspace } from '../workspace';

/** For a protocol or a scenario. The library is read-only, so a fix that would edit it is left out. */
export function quickFixes(workspace: Workspace, uri: string, range: Range): CodeAction[] {
  const file = workspace.source(uri);
  const [start, end] = [range.start, range.end].map((it) => offsetOf(file, it));
  return findingsIn(workspace, uri)
    .filter(({ span }) => span.file.path === file.path && span.start <= end && start <= span.end)
    .flatMap((diagnostic) =>
      fixesOf(diagnostic)
        .filter(
          ({ edits }) =>
            edits.length > 0 && !edits.some((it) => workspace.isInLibrary(it.span.file.path)),
        )
        .map(({ title, edits }, at) => ({
          title,
          kind: CodeActionKind.QuickFix,
          diagnostics: [translateOwn(workspace, uri, diagnostic)],
          isPreferred: at === 0 && !title.startsWith('Ignore'),
          edit: workspace.editOf(edits),
        })),
    );
}
