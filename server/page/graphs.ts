import type { Graph, Viz } from '@viz-js/viz';
import type { Arc } from '../../sim-core/predictor/scoreboard';
import { count, hitRate, percent } from '../../sim-core/reports/figures';
import type { ProtocolRecord } from '../../sim-core/results/recording';
import { anchorOf, Html, html } from './html';

const MAX_ARCS = 16;
const MAX_EVENTS_ON_EDGE = 3;
const FONT = { fontname: 'Helvetica', fontsize: 10 };

/** Graphviz is given data, never text to parse, and colours come from the page's style. */
export function draw(viz: Viz, graph: Graph, description: string): Html {
  const svg = viz.renderString(
    {
      ...graph,
      graphAttributes: { bgcolor: 'transparent', nodesep: 0.35, ranksep: 0.3 },
      nodeAttributes: { ...FONT, fontsize: 11, shape: 'box', style: 'rounded', height: 0.3 },
      edgeAttributes: { ...FONT, arrowsize: 0.6 },
    },
    { format: 'svg_inline' },
  );
  return html`<div class="graph" role="group" aria-label="${description}">${new Html(svg)}</div>`;
}

/** Graphviz guesses the width of text, and the reader's font may be wider. */
export function padded(label: string): string {
  return label.replace(/^|$/gm, '\u00a0'.repeat(3));
}

export function abridged(lines: readonly string[]): string {
  return [
    ...lines.slice(0, MAX_EVENTS_ON_EDGE),
    ...(lines.length > MAX_EVENTS_ON_EDGE ? ['…'] : []),
  ].join('\n');
}

export function connectedGroups<End>(edges: readonly { from: End; to: End }[]): Set<End>[] {
  const groups: Set<End>[] = [];
  for (const { from, to } of edges) {
    const [first, ...others] = groups.filter((it) => it.has(from) || it.has(to));
    if (first === undefined) groups.push(new Set([from, to]));
    else first.add(from).add(to);
    for (const other of others)
      for (const it of groups.splice(groups.indexOf(other), 1)[0]) first.add(it);
  }
  return groups;
}

function widthFor(share: number): number {
  return 0.6 + 3.4 * Math.sqrt(share);
}

/** One diagram for each group of states that the run joined up: the cache's and the directory's. */
export function stateDiagrams(
  viz: Viz,
  { states, transitions }: ProtocolRecord,
  listing: number,
): Html[] {
  const busiest = Math.max(...transitions.map((it) => it.count));
  return connectedGroups(transitions).map((group) => {
    const pairs = new Map<string, typeof transitions>();
    for (const it of transitions.filter(({ from }) => group.has(from)))
      pairs.set(`${it.from} ${it.to}`, [...(pairs.get(`${it.from} ${it.to}`) ?? []), it]);
    const nodes = states
      .filter((it) => group.has(it.name))
      .map(({ name, line, transient }) => ({
        name,
        attributes: {
          href: `#${anchorOf(listing, line)}`,
          style: transient ? 'rounded,dashed' : 'rounded',
        },
      }));
    const edges = [...pairs.values()].map((parallel) => {
      const sorted = parallel.toSorted((a, b) => b.count - a.count);
      const lines = sorted.map((it) => `${it.event} ${count(it.count)}`);
      const penwidth = widthFor(
        Math.min(1, sorted.reduce((sum, it) => sum + it.count, 0) / busiest),
      );
      return {
        tail: sorted[0].from,
        head: sorted[0].to,
        attributes: {
          label: padded(abridged(lines)),
          penwidth,
          tooltip: lines.join(', '),
          href: `#${anchorOf(listing, sorted[0].line)}`,
        },
      };
    });
    return draw(viz, { nodes, edges }, `States: ${[...group].join(', ')}`);
  });
}

export function signatureGraph(
  viz: Viz,
  arcs: readonly Arc[],
  { messageLines }: ProtocolRecord,
  listing: number,
): Html {
  const shown = arcs.slice(0, MAX_ARCS);
  const names = new Set(shown.flatMap((it) => [it.from, it.to]));
  const nodes = [...names].map((name) => ({
    name,
    attributes: { href: `#${anchorOf(listing, messageLines[name])}` },
  }));
  const edges = shown.map((it) => ({
    tail: it.from,
    head: it.to,
    attributes: {
      label: padded(`${hitRate(it)} / ${percent(it.share)}`),
      penwidth: widthFor(it.share),
    },
  }));
  return draw(viz, { nodes, edges }, `Signature at the ${shown[0].role}`);
}
