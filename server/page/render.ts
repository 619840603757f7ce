/** The pages. They are a bundle of their own, so that only those who ask for one load Graphviz. */
import { basename, resolve } from 'node:path';
import { instance } from '@viz-js/viz';
import { count } from '../../sim-core/reports/figures';
import type { ProtocolRecord, Recording } from '../../sim-core/results/recording';
import { documentOf } from './document';
import { anchorOf, heading, html, type Html } from './html';
import { runFigures } from './run-figures';
import { summaryTable } from './summary';

export { renderDiagram, type Diagram } from './diagram';
export { renderNotice, type Notice } from './notice';
export { renderSweep } from './sweep';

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
  const title = runs.map((it) => it.title).join(' and ');
  const body = html`${heading(title)} ${summaryTable(runs)}
    <div class="runs runs-${runs.length}">
      ${runs.map((it) => html`<h2>${runs.length > 1 ? it.title : 'Figures'}</h2>`)}
      ${rows.map((name) => columns.map((it) => it[name] ?? html`<section></section>`))}
    </div>
    <h2 class="sources">Source</h2>
    ${protocols.map(listing)}`;
  return {
    html: documentOf(title, body),
    sources: protocols.map((it) => resolve(it.path)),
  };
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
