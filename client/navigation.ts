import { posix } from 'node:path';
import {
  Range,
  TextEditorRevealType,
  TreeItem,
  Uri,
  ViewColumn,
  window,
  type TextEditor,
  type WebviewPanel,
} from 'vscode';
import type { Place } from '../server/requests';

const CONTEXT_LINES = 4;

function editorOf(uri: string): TextEditor | undefined {
  return window.visibleTextEditors.find((it) => it.document.uri.toString() === uri);
}

/** `Beside` alone would open a third column from the second, or leave an empty first one. */
export function otherColumn(): ViewColumn {
  if (window.tabGroups.activeTabGroup.tabs.length === 0) return ViewColumn.Active;
  return window.tabGroups.all.findLast((it) => !it.isActive)?.viewColumn ?? ViewColumn.Beside;
}

/** A click on a page may arrive before its panel counts as active, and the file must not cover the page. */
export function columnBeside(panel: WebviewPanel | undefined): ViewColumn {
  const other = window.tabGroups.all.find((group) => group.viewColumn !== panel?.viewColumn);
  return other?.viewColumn ?? ViewColumn.Beside;
}

/** A page or the walkthrough may have the focus, with the file beside it. */
export function currentFile(): Uri | undefined {
  const beside = window.visibleTextEditors.find((it) => it.document.languageId === 'teapot');
  const active = window.activeTextEditor;
  return (active?.viewColumn === undefined ? beside : active)?.document.uri;
}

export function nameOf(uri: string): string {
  return posix.basename(Uri.parse(uri).path);
}

/** What a command is given: by a menu, by a lens, or by a row of a view. */
export type FileArgument = Uri | string | TreeItem | undefined;

/** From the palette, a command is given nothing and acts on the current file. */
export function fileOf(argument: FileArgument): Uri | undefined {
  if (argument instanceof TreeItem) return argument.resourceUri;
  return typeof argument === 'string' ? Uri.parse(argument) : (argument ?? currentFile());
}

export async function goTo(
  { uri, line, column }: Place,
  { preserveFocus = false, column: fallback = otherColumn() } = {},
): Promise<void> {
  const selection = new Range(line - 1, column - 1, line - 1, column - 1);
  await window.showTextDocument(Uri.parse(uri), {
    viewColumn: editorOf(uri)?.viewColumn ?? fallback,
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
