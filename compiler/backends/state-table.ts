import { mayStay, nextStates } from '../ir/flow';
import { handlerFor, type Handler, type Program } from '../ir/program';
import { isStall, statementsReachedFrom } from '../ir/walk';
import { locate } from '../source';

const STYLE = [
  ':root { color-scheme: light dark; font: 13px system-ui, sans-serif; }',
  'table { border-collapse: collapse; }',
  'th, td { padding: 4px 8px; border: 1px solid #8886; text-align: left; vertical-align: top; white-space: nowrap; }',
  'td:empty { background: #8882; }',
  'thead { position: sticky; top: 0; z-index: 1; background: Canvas; }',
  'tr > :first-child { position: sticky; left: 0; background: Canvas; }',
  '.transient { font-style: italic; }',
].join('\n');

export function generateStateTable(program: Program): string {
  return [
    '<!doctype html>',
    `<html lang="en"><head><meta charset="utf-8"><title>${program.name}</title><style>\n${STYLE}\n</style></head><body>`,
    `<h1>${program.name}</h1>`,
    '<p>Each cell has what its handler may send, and the states that it may end in. A shaded cell has no handler.</p>',
    stateTable(program),
    '</body></html>',
    '',
  ].join('\n');
}

/** A row for each state and a column for each event. Only names go into it, and they are plain words. */
function stateTable(program: Program): string {
  const rows = program.states.map((state) => {
    const cells = program.events.map((event) => {
      const handler = handlerFor(state, event);
      return handler
        ? `<td title="${placeOf(handler)}">${outlineOf(program, handler).join('<br>')}</td>`
        : '<td></td>';
    });
    return `<tr><th scope="row"${state.transient ? ' class="transient"' : ''}>${state.name}</th>${cells.join('')}</tr>`;
  });
  const heads = program.events.map(
    ({ name, network }) =>
      `<th scope="col">${name}${network ? `<br><small>${network.name}</small>` : ''}</th>`,
  );
  return [
    `<table><thead><tr><td></td>${heads.join('')}</tr></thead><tbody>`,
    ...rows,
    '</tbody></table>',
  ].join('\n');
}

/** A file's name is not a plain word, so all but its safest characters are escaped. */
function placeOf({ header }: Handler): string {
  const { file, line } = locate(header);
  const name = file
    .replace(/^.*[\\/]/s, '')
    .replace(/[^\w. -]/gu, (it) => `&#${it.codePointAt(0)};`);
  return `${name}:${line}`;
}

/** What a handler may send and where it may end, as lines of HTML. */
export function outlineOf(program: Program, handler: Handler): string[] {
  const first = handler.body.at(0);
  if (first?.kind === 'report' && first.fatal) return ['error'];
  const actions = statementsReachedFrom(handler.body).flatMap((it) => {
    if (it.kind === 'effect' && it.effect === 'Enqueue') return 'defer';
    if (isStall(it)) return 'stall';
    if (it.kind === 'resume' || it.kind === 'suspend') return it.kind;
    if (it.kind !== 'send' && it.kind !== 'broadcast') return [];
    return `${it.kind} ${it.message.kind === 'constant' ? program.events[it.message.value].name : 'a message'}`;
  });
  const next = nextStates(program, handler);
  const lines = [
    ...new Set(actions),
    ...next.map((it) => `<b>→ ${it.name}</b>`),
    ...(next.length > 0 && mayStay(handler.body) ? ['or stay'] : []),
  ];
  return lines.length > 0 ? lines : ['stay'];
}
