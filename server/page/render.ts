/** The results page. It is a bundle of its own, so that only those who ask for a page load Graphviz. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { instance } from '@viz-js/viz';
import { count } from '../../sim-core/reports/figures';
import type { ProtocolRecord, Recording } from '../../sim-core/results/recording';
import { anchorOf, html, type Html } from './html';
import { runFigures } from './run-figures';
import { summaryTable } from './summary';

export interface Page {
  html: string;
  /** The file behind each of the page's listings. */
  sources: string[];
}

/** One run, or two side by side, as a document that needs nothing else. */
export async function renderPage(runs: readonly Recording[]): Promise<Page> {
  const viz = await instance();
  const protocols = runs.flatMap((it) => it.protocols);
  const columns = runs.map((run) => runFigures(viz, run, (it) => protocols.indexOf(it)));
  const rows = Object.keys(columns[0]).filter((name) => columns.some((it) => it[name]));
  const [script, style] = ['page-script.js', 'page-style.css'].map((it) =>
    readFileSync(join(__dirname, it), 'utf8'),
  );
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}; base-uri 'none'; form-action 'none'`;
  const title = runs.map((it) => it.title).join(' and ');
  const body = html` <h1>${title}</h1>
    ${summaryTable(runs)}
    <div class="runs runs-${runs.length}">
      ${runs.map((it) => html`<h2>${runs.length > 1 ? it.title : 'Figures'}</h2>`)}
      ${rows.map((name) => columns.map((it) => it[name] ?? html`<section></section>`))}
    </div>
    <h2 class="sources">Source</h2>
    ${protocols.map(listing)}`;
  const head = [
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${html`${title}`.text}</title><style>${style}</style>`,
  ];
  return {
    html: `<!doctype html>\n<html lang="en"><head>${head.join('')}</head><body><main>${body.text}</main><script>${script}</script></body></html>\n`,
    sources: protocols.map((it) => resolve(it.path)),
  };
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

function listing({ path, text, handlers }: ProtocolRecord, index: number): Html {
  const fired = new Map(Object.values(handlers).map((it) => [it.line, `${count(it.fired)}×`]));
  const lines = text
    .split(/\r\n?|\n/)
    .map(
      (line, at) =>
        html`<li id="${anchorOf(index, at + 1)}">${line} <b>${fired.get(at + 1)}</b></li>`,
    );
  return html`<details class="sources">
    <summary>${basename(path)}</summary>
    <ol>
      ${lines}
    </ol>
  </details>`;
}
