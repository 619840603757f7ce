import { Range, TextEditorRevealType, Uri, ViewColumn, window, type TextEditor } from 'vscode';
import type { Place } from '../server/requests';

const CONTEXT_LINES = 4;

function editorOf(uri: string): TextEditor | undefined {
  return window.visibleTextEditors.find((it) => it.document.uri.toString() === uri);
}

/** `Beside` alone would open a third column from the second. */
export function otherColumn(): ViewColumn {
  return window.tabGroups.all.findLast((it) => !it.isActive)?.viewColumn ?? ViewColumn.Beside;
}

/** A page or the walkthrough may have the focus, with the file beside it. */
export function currentFile(): Uri | undefined {
  const beside = window.visibleTextEditors.find((it) => it.document.languageId === 'teapot');
  const active = window.activeTextEditor;
  return (active?.viewColumn === undefined ? beside : active)?.document.uri;
}

export async function goTo(
  { uri, line, column }: Place,
  { preserveFocus = false } = {},
): Promise<void> {
  const selection = new Range(line - 1, column - 1, line - 1, column - 1);
  await window.showTextDocument(Uri.parse(uri), {
    viewColumn: editorOf(uri)?.viewColumn ?? otherColumn(),
    selection,
    preserveFocus,
  });
}

/** Leaves a file that is already in view as the user has it. */
export async function showBeside({ uri, line }: Place): Promise<void> {
  if (editorOf(uri) !== undefined) return;
  const editor = await window.showTextDocument(Uri.parse(uri), {
    viewColumn: otherColumn(),
    preserveFocus: true,
  });
  const top = Math.max(0, line - CONTEXT_LINES);
  editor.revealRange(new Range(top, 0, top, 0), TextEditorRevealType.AtTop);
}
