export function code(text: string | number | boolean): string {
  return `\`${text}\``;
}

export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(head), `|${'---|'.repeat(head.length)}`, ...rows.map(line)].join('\n');
}

export function fenced(language: string, text: string): string {
  return `\`\`\`${language}\n${text}\n\`\`\``;
}

/** `source` says where the page's facts are kept. */
export function page(title: string, source: string, paragraphs: readonly string[]): string {
  const notice = `<!-- \`npm run docs\` writes this page, from ${source}. -->`;
  return `${[`# ${title}`, notice, ...paragraphs].join('\n\n')}\n`;
}
