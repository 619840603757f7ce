import assert from 'node:assert/strict';

export const unmarked = (marked) => marked.replace(/[«»‸]/g, '');

/** The text with each span marked «like this». */
function withMarks(text, spans) {
  return spans
    .flatMap(({ start, end }) => [
      [start, '«'],
      [end, '»'],
    ])
    .sort((a, b) => a[0] - b[0])
    .reduceRight((it, [at, mark]) => it.slice(0, at) + mark + it.slice(at), text);
}

/** The spans must be exactly those that the text marks. */
export function assertMarks(marked, spans, explanation = undefined) {
  const markedLines = (it) => it.split('\n').filter((line) => /[«»]/.test(line));
  assert.deepEqual(
    markedLines(withMarks(unmarked(marked), spans)),
    markedLines(marked.replace('‸', '')),
    explanation,
  );
}

/**
 * A protocol from a few lines: `Name {parameters} marks` for a state, and under it, indented,
 * `EVENTS -> statements` for each handler. `«!` before the events marks the whole header.
 */
export function sketch(messages, ...lines) {
  const states = [];
  for (const line of lines) {
    const [, events, body] = /^ +([^>]*) -> ?([^]*)$/.exec(line) ?? [];
    if (events === undefined)
      states.push({ head: /^(\S+) ?(\{.*\})? ?(.*)/.exec(line), handlers: [] });
    else states.at(-1).handlers.push([events, body]);
  }
  const header = (events) =>
    events.startsWith('«!')
      ? `«Message ${events.slice(2)} (id : ID; Var info : INFO; src : NODE)»`
      : `Message ${events} (id : ID; Var info : INFO; src : NODE)`;
  return [
    'Protocol P\nBegin',
    ...states.map(
      ({ head: [, name, parameters = '{}', marks] }) =>
        `  State ${unmarked(name)} ${parameters} ${marks};`,
    ),
    `  ${messages};\nEnd;`,
    ...states.flatMap(({ head: [, name, parameters = '{}'], handlers }) => [
      `State P.${name} ${parameters}\nBegin`,
      ...handlers.map(([events, body]) => `  ${header(events)}\n  Begin\n    ${body}\n  End;`),
      'End;',
    ]),
    '',
  ].join('\n');
}
