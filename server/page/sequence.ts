import { plural } from '../../compiler/diagnostics';
import type { Arrow, ProtocolRecord } from '../../sim-core/recording/recording';
import { element, embedded, html, type Html } from './html';
import type { Link, Linker } from './sources';

/** An arrow as the page's script is given it. */
export type LinkedArrow = Omit<Arrow, 'location'> & Link;

/** The blocks that have messages, with how many, the busiest first. */
export function busiestBlocks({ arrows }: ProtocolRecord): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { block } of arrows) counts.set(block, (counts.get(block) ?? 0) + 1);
  return new Map([...counts].sort((a, b) => b[1] - a[1]));
}

/** The page's script draws the chart from the data. It starts at `firstBlock`, if that has messages. */
export function sequenceChart(
  protocol: ProtocolRecord,
  linkTo: Linker,
  key: string,
  firstBlock?: string,
): Html {
  const { arrows } = protocol;
  const options = Array.from(busiestBlocks(protocol), ([block, total]) =>
    element(
      'option',
      { value: block, selected: block === firstBlock ? '' : undefined },
      `${block} (${total})`,
    ),
  );
  const unit = arrows[0].cycle === undefined ? 'message' : 'cycle';
  const data = arrows.map(({ location, ...arrow }): LinkedArrow => ({
    ...arrow,
    ...linkTo(location),
  }));
  return html`<div class="sequence" data-key="${key}">
    <p class="controls">
      <label
        >Block
        <select>
          ${options}
          <option value="">all</option>
        </select></label
      >
      <span>
        <label>From ${unit} <input type="number" min="0" /></label>
        <label>to <input type="number" min="0" /></label>
      </span>
    </p>
    <div class="canvas" tabindex="0" role="group" aria-label="Message sequence chart"></div>
    <p class="note">
      <output aria-live="polite"></output> The run recorded ${plural(arrows.length, 'message')}; a
      scenario's <code>chart</code> key chooses which.
    </p>
    ${embedded(data)}
  </div>`;
}
