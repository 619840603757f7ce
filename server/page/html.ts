/** Markup that is known to be safe. Anything else that goes into a template is escaped. */
export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | undefined | readonly Content[];

export function html(pieces: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(pieces.map((piece, at) => piece + render(values[at])).join(''));
}

function render(content: Content): string {
  if (content instanceof Html) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  return String(content ?? '').replace(/[&<>"']/g, (it) => `&#${it.charCodeAt(0)};`);
}

/** The anchor of a line in the page's own listing. In the editor, a link to it opens the file. */
export function anchorOf(listing: number, line: number): string {
  return `source-${listing}-${line}`;
}

/** The editor fills in the status, such as when the run was and whether it is stale. */
export function heading(title: string): Html {
  return html`<h1>${title}</h1>
    <p class="status" role="status" hidden><span></span><button hidden>Run Again</button></p>`;
}

export function figure(title: string, body: Content, note?: string): Html {
  return html`<section>
    <h3>${title}</h3>
    ${note === undefined ? '' : html`<p class="note">${note}</p>`}${body}
  </section>`;
}

/** The first `headings` cells of a row say what it is of. */
export function dataTable([head, ...rows]: readonly (readonly Content[])[], headings = 1): Html {
  const row = (cells: readonly Content[]): Html =>
    html`<tr>
      ${cells.map((it, at) => (at < headings ? html`<th scope="row">${it}</th>` : html`<td>${it}</td>`))}
    </tr>`;
  return html`<table>
    <thead>
      <tr>
        ${head.map((it, at) => html`<th scope="col" class="${at < headings ? 'name' : ''}">${it}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows.map(row)}
    </tbody>
  </table>`;
}
