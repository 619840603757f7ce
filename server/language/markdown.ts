import { MarkupContent, MarkupKind, type Hover } from 'vscode-languageserver';

/** Makes a user's text show as itself. */
export function escapeMarkdown(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, '\\$&').replace(/\s+/g, ' ');
}

export function markdown(paragraphs: readonly string[]): MarkupContent {
  return { kind: MarkupKind.Markdown, value: paragraphs.filter((it) => it !== '').join('\n\n') };
}

function fenceFor(text: string, least: number): string {
  return '`'.repeat(
    (text.match(/`+/g) ?? []).reduce((most, it) => Math.max(most, it.length + 1), least),
  );
}

export function code(text: string): string {
  const [fence, margin] = [fenceFor(text, 1), text.includes('`') ? ' ' : ''];
  return [fence, text.replace(/\s+/g, ' '), fence].join(margin);
}

export function codeBlock(language: string, text: string): string {
  const fence = fenceFor(text, 3);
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
