import { element, html, type Content, type Html } from './html';

/**
 * A table that scrolls within the page, with its headings held in view. The first `headings` cells
 * of a row say what it is of. Figures are set to the right, unless `kind` says that cells hold text.
 */
export function dataTable(
  [head, ...rows]: readonly (readonly Content[])[],
  headings = 1,
  kind: 'figures' | 'prose' | 'state-table' = 'figures',
): Html {
  const headCells = head.map((cell, at) =>
    element('th', { scope: 'col', class: at < headings ? 'name' : undefined }, cell),
  );
  const row = (cells: readonly Content[]): Html =>
    element(
      'tr',
      {},
      cells.map((cell, at) =>
        at < headings
          ? element('th', { scope: 'row', class: 'name' }, cell)
          : element('td', {}, cell),
      ),
    );
  return html`<div class="table ${kind}">
    <table>
      <thead>
        ${element('tr', {}, headCells)}
      </thead>
      <tbody>
        ${rows.map(row)}
      </tbody>
    </table>
  </div>`;
}

/** A key such as `machine.cache.bytes`, which may wrap after each dot. */
export function breakable(key: string): Html {
  return element(
    'code',
    {},
    key.split(/(?<=\.)/).map((part) => html`${part}<wbr />`),
  );
}
