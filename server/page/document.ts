import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { html, type Html } from './html';
import type { Sources } from './sources';

export interface Page {
  html: string;
  /** The absolute path of the file behind each of the page's listings. */
  sources: string[];
  /** The text that each listing's lines refer to, where it is known. */
  texts: (string | undefined)[];
}

/**
 * A whole page, which may run our script and nothing else. The script restores the reader's view
 * only on a page with the same `identity`.
 */
export function pageOf(title: string, body: Html, sources: Sources, identity = body.text): Page {
  const [script, style] = ['page-script.js', 'page-style.css'].map((it) =>
    readFileSync(join(__dirname, it), 'utf8'),
  );
  const policy = `default-src 'none'; script-src 'sha256-${hashOf(script)}'; style-src 'sha256-${hashOf(style)}'; base-uri 'none'; form-action 'none'`;
  const head = [
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${html`${title}`.text}</title><style>${style}</style>`,
  ];
  const main = `<main data-identity="${hashOf(identity)}">${body.text}</main>`;
  return {
    html: `<!doctype html>\n<html lang="en"><head>${head.join('')}</head><body>${main}<script>${script}</script></body></html>\n`,
    sources: sources.paths,
    texts: sources.texts,
  };
}

function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('base64');
}
