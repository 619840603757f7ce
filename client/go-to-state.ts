import {
  commands,
  Selection,
  SymbolKind,
  TextEditorRevealType,
  window,
  type DocumentSymbol,
  type TextEditor,
} from 'vscode';

/** Previews each state as the user moves through the list, and goes back if they give up. */
export async function goToState(editor: TextEditor): Promise<void> {
  const symbols = await commands.executeCommand<DocumentSymbol[] | undefined>(
    'vscode.executeDocumentSymbolProvider',
    editor.document.uri,
  );
  const items = (symbols ?? [])
    .filter((it) => it.kind === SymbolKind.Class)
    .map(({ name, detail, children, selectionRange }) => ({
      label: name,
      description: detail,
      detail: children.map((it) => it.name).join(', '),
      range: selectionRange,
    }));
  const [visible] = editor.visibleRanges;
  const reveal = ({ range }: (typeof items)[number]): void =>
    editor.revealRange(range, TextEditorRevealType.AtTop);
  const choice = await window.showQuickPick(items, {
    placeHolder:
      items.length > 0
        ? 'Go to a state, by its name or by a message that it handles'
        : 'This file defines no states',
    matchOnDetail: true,
    onDidSelectItem: reveal,
  });
  if (choice === undefined) return editor.revealRange(visible, TextEditorRevealType.AtTop);
  editor.selection = new Selection(choice.range.start, choice.range.start);
  reveal(choice);
}
