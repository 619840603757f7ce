import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { html, type Html } from './html';

/** A whole page, which may run our script and nothing else. */
export function documentOf(title: string, body: Html): string {
  const [script, style] = ['page-script.js', 'page-style.css'].map((it) =>
    readFileSync(join(__dirname, it), 'utf8'),
  );
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}; base-uri 'none'; form-action 'none'`;
  const head = [
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${html`${title}`.text}</title><style>${style}</style>`,
  ];
  return `<!doctype html>\n<html lang="en"><head>${head.join('')}</head><body><main>${body.text}</main><script>${script}</script></body></html>\n`;
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
