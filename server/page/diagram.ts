import { instance, type Viz } from '@viz-js/viz';
import { stateTable } from '../../compiler/backends/state-table';
import { arrowsOf, eventNamesOf, type Arrow } from '../../compiler/ir/flow';
import { lineIn, type Program, type State } from '../../compiler/ir/program';
import { type Span } from '../../compiler/source';
import { documentOf } from './document';
import { abridged, connectedGroups, draw, padded } from './graphs';
import { anchorOf, figure, heading, Html, html } from './html';

export interface Diagram {
  html: string;
  /** What goes in the page's `main`, to update one that is already open. */
  content: string;
}

/** Beyond these, laying out takes seconds and nobody can read the result. */
const MAX_ARROWS = 150;
const MAX_CELLS = 20_000;

let loading: Promise<Viz> | undefined;

function linkTo(program: Program, span: Span): string {
  return `#${anchorOf(0, lineIn(program, span))}`;
}

/** A protocol as it is written: its state diagrams, and its table of states by events. */
export async function renderDiagram(program: Program): Promise<Diagram> {
  const viz = await (loading ??= instance());
  const { name, states, events } = program;
  const arrows = arrowsOf(program);
  const graphs = connectedGroups([...states.map((it) => ({ from: it, to: it })), ...arrows]).map(
    (group) =>
      graphOf(
        viz,
        program,
        group,
        arrows.filter((it) => group.has(it.from)),
      ),
  );
  const table =
    states.length * events.length > MAX_CELLS
      ? html`<p>It is too large to show here. Use <code>teapot export --to html</code>.</p>`
      : new Html(stateTable(program, (it) => linkTo(program, it)));
  const body = html`${heading(name)}
  ${figure('States', html`<div class="graphs">${graphs}</div>`, 'Transient states are dashed, and initial ones bold. Click a state or an event to go to it.')}
  ${figure('States by events', html`<div class="state-table">${table}</div>`, 'What each handler may send, and where it may end. A shaded cell has no handler.')}`;
  return { html: documentOf(name, body), content: body.text };
}

function graphOf(viz: Viz, program: Program, group: Set<State>, arrows: Arrow[]): Html {
  if (arrows.length > MAX_ARROWS)
    return html`<p>
      ${arrows.length} transitions are too many to draw here. Use
      <code>teapot export --to dot</code>.
    </p>`;
  const states = program.states.filter((it) => group.has(it));
  const nodes = states.map((state) => {
    const isInitial = state === program.initialCache || state === program.initialHome;
    const style = state.transient ? 'rounded,dashed' : isInitial ? 'rounded,bold' : 'rounded';
    return {
      name: state.name,
      attributes: { style, href: linkTo(program, state.definition ?? state.declaration) },
    };
  });
  const edges = arrows.map(({ from, to, handlers }) => {
    const events = handlers.flatMap(eventNamesOf);
    const attributes = {
      label: padded(abridged(events)),
      tooltip: events.join(', '),
      href: linkTo(program, handlers[0].header),
    };
    return { tail: from.name, head: to.name, attributes };
  });
  return draw(viz, { nodes, edges }, `States: ${states.map((it) => it.name).join(', ')}`);
}
