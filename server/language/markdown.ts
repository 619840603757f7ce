import { MarkupContent, MarkupKind, type Hover } from 'vscode-languageserver';

/** Makes a user's text show as itself. */
export function escapeMarkdown(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, '\\$&').replace(/\s+/g, ' ');
}

export function markdown(paragraphs: readonly string[]): MarkupContent {
  return { kind: MarkupKind.Markdown, value: paragraphs.filter((it) => it !== '').join('\n\n') };
}

/** For names, which hold no backtick. */
export function code(name: string): string {
  return `\`${name}\``;
}

export function codeBlock(language: string, text: string): string {
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((it) => it.length)) + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** Undoes the little Markdown that we write. */
export function plainText(text: string): string {
  return text.replace(/^`{3,}\w*\n|\n`{3,}$|\\(.)|[*`]/gm, '$1');
}

export function joinHovers(hovers: readonly (Hover | undefined)[]): Hover | undefined {
  const parts = hovers.flatMap((it) =>
    it && MarkupContent.is(it.contents) ? it.contents.value : [],
  );
  const range = hovers.findLast((it) => it)?.range;
  return parts.length > 0 ? { contents: markdown(parts), range } : undefined;
}
