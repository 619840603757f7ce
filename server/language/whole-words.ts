/**
 * An editor gives Enter to the suggestion list while the list is open. So the list must close once
 * a whole word has been typed, or `Begin` and Enter would only replace `Begin` with itself.
 */
import {
  CompletionItemKind,
  type CompletionItem,
  type CompletionList,
} from 'vscode-languageserver';

/** `line` runs up to the cursor. All the items replace the same end of it. */
export function closingAtWholeWords(items: CompletionItem[], line: string): CompletionList {
  const edit = items.at(0)?.textEdit;
  const typed = edit && 'range' in edit ? line.slice(edit.range.start.character) : '';
  const expanding = new Set(items.filter((it) => !isBareWord(it)).map(lowerLabel));
  const words = items.filter(
    (item) => !expanding.has(lowerLabel(item)) && lowerLabel(item).startsWith(typed.toLowerCase()),
  );
  const whole = words.find((item) =>
    isKeyword(item) ? lowerLabel(item) === typed.toLowerCase() : item.label === typed,
  );
  // With no item at all, an editor would offer words from the document instead.
  if (whole !== undefined) return { isIncomplete: true, items: [hiddenWhenWhole(whole)] };

  // The editor hides a keyword without asking again, so no typist is too quick for that.
  const keywords = new Set(words.filter(isKeyword));
  const isIncomplete =
    words.length > keywords.size ||
    words.some((word) => items.some((item) => item !== word && matches(word, item)));
  return {
    isIncomplete,
    items: items.map((item) => (keywords.has(item) ? hiddenWhenWhole(item) : item)),
  };
}

function isBareWord({ label, textEdit, additionalTextEdits }: CompletionItem): boolean {
  return textEdit?.newText === label && additionalTextEdits === undefined;
}

function isKeyword({ kind }: CompletionItem): boolean {
  return kind === CompletionItemKind.Keyword;
}

function lowerLabel({ label }: CompletionItem): string {
  return label.toLowerCase();
}

function hiddenWhenWhole(item: CompletionItem): CompletionItem {
  return { ...item, filterText: item.label.slice(0, -1) || ' ' };
}

/** As editors match: the keyword's letters come in order, and the first begins a part of the label. */
function matches(keyword: CompletionItem, { label }: CompletionItem): boolean {
  const letters = new RegExp(`^${[...keyword.label].join('.*')}`, 'i');
  return [...label.matchAll(/(?<![a-z])[a-z]|[A-Z]/g)].some(({ index }) =>
    letters.test(label.slice(index)),
  );
}
