import { MarkupKind, type MarkupContent } from 'vscode-languageserver';

/** Makes a user's text show as itself. */
export function escapeMarkdown(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, '\\$&').replace(/\s+/g, ' ');
}

export function markdown(paragraphs: readonly string[]): MarkupContent {
  return { kind: MarkupKind.Markdown, value: paragraphs.filter((it) => it !== '').join('\n\n') };
}
