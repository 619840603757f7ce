import { readFileSync } from 'node:fs';

/**
 * The README, as the extension's page in the editor. That page can load no file and follow no
 * relative link. So pictures are put in line, and a link becomes the name of its page in the manual.
 */
export function extensionPage(readme: string): string {
  return readme
    .replace(
      /!\[([^\]]*)\]\(([^)]+\.png)\)/g,
      (_, caption: string, path: string) =>
        `![${caption}](data:image/png;base64,${readFileSync(path, 'base64')})`,
    )
    .replace(/(?<!!)\[([^\]]+)\]\(docs\/[^)]+\)/g, '*$1*')
    .replace(/^## /m, 'The pages that are named in italics here are all in that manual.\n\n$&');
}
