import type { Diagnostic, Fix } from '../diagnostics';
import type { Event, Program, State, Statement } from '../ir/program';
import { Tag, TAG_CHANGES, tagAfter } from '../ir/tags';
import { textOf } from '../source';
import { Tracer, type Observer, type Path } from './paths';
import { handlerOf, warningAt, type Subject, type Warning } from './subject';

type Effect = Statement & { kind: 'effect' };
type Visit = Pick<Path, 'event' | 'tag' | 'hasFetched'> & { change?: number };

/** The tags that each state can be in, from the initial states on. */
export function tagsOfStates(program: Program, observe?: Observer): Map<State, Set<Tag>> {
  const tracer = new Tracer(program, observe);
  const tags = new Map(program.states.map((it) => [it, new Set<Tag>()]));
  const pending = program.kinds
    .filter(({ store }) => store !== 'Memory')
    .map(({ initial }): [State, Tag] => [initial, Tag.Invalid]);
  if (program.home.runsHandlers) pending.push([program.initialHome, Tag.Writable]);
  for (const [state, tag] of pending) {
    if (tags.get(state)?.has(tag)) continue;
    tags.get(state)?.add(tag);
    for (const handler of state.handlers)
      for (const ending of tracer.step(handler, tag))
        pending.push([ending.move?.state ?? state, ending.tag ?? tag]);
  }
  return tags;
}

export function misusedTagsAndData(subject: Subject): Warning[] {
  const visits = new Map<Effect, Visit[]>();
  tagsOfStates(subject.program, (statement, { event, tag, hasFetched }, change) => {
    if (!visits.has(statement)) visits.set(statement, []);
    visits.get(statement)?.push({ event, tag, hasFetched, change });
  });
  const unconditional = new Set(subject.program.handlers.flatMap((it) => it.body));
  return [...visits].flatMap(([statement, all]) =>
    [
      ...illegalChange(statement, all),
      ...(statement.effect === 'RecvData'
        ? missingData(subject, statement, all, unconditional.has(statement))
        : []),
    ].map((warning) => ({ ...warning, handler: handlerOf(subject.program, statement) })),
  );
}

function illegalChange({ span }: Effect, visits: Visit[]): Diagnostic[] {
  const isLegal = (change: number | undefined, tag: Tag | undefined): boolean =>
    change === undefined || tag === undefined || tagAfter(change, tag) !== undefined;
  if (visits.some((it) => isLegal(it.change, it.tag))) return [];
  const { name, legalFrom, to } = TAG_CHANGES[visits[0].change ?? 0];
  const list = (tags: readonly (Tag | undefined)[]): string =>
    [...new Set(tags.map((it) => Tag[it ?? 0]))].join(' or ');
  const start = span.start + textOf(span).lastIndexOf(name);
  const fixes = TAG_CHANGES.filter(
    (it, change) =>
      start > span.start && it.to === to && visits.every(({ tag }) => isLegal(change, tag)),
  ).map((it): Fix => ({
    title: `Change to ${it.name}`,
    edits: [{ span: { ...span, start, end: start + name.length }, text: it.name }],
  }));
  const message = `${name} needs the tag to be ${list(legalFrom)}, but here it can only be ${list(visits.map((it) => it.tag))}.`;
  return [warningAt(span, 'illegal-tag-change', message, fixes)];
}

/** Under a condition, `RecvData` may be meant for only some of the events that reach it. */
function missingData(
  { traffic, program }: Subject,
  { span }: Effect,
  visits: Visit[],
  isUnconditional: boolean,
): Diagnostic[] {
  // On a grid, a snooper may have supplied the bytes.
  if (program.medium === 'grid') return [];
  const lacksData = (event: Event): boolean =>
    !event.isMessage ||
    (!traffic.mayAddData &&
      traffic.of(event).length > 0 &&
      traffic.of(event).every((it) => !it.withData));
  const lacking = visits.flatMap(({ event, hasFetched }) =>
    event && !hasFetched && lacksData(event) ? event : [],
  );
  if (lacking.length === 0 || (!isUnconditional && lacking.length < visits.length)) return [];
  const [event] = lacking;
  const edits = traffic
    .of(event)
    .filter((it) => /^Send\s*\(/.test(textOf(it.span)))
    .map((it) => ({ span: { ...it.span, end: it.span.start + 'Send'.length }, text: 'SendData' }));
  const cause = event.isMessage ? 'is sent without them' : 'carries none';
  const fixes = edits.length > 0 ? [{ title: `Send '${event.name}' with SendData`, edits }] : [];
  return [
    warningAt(
      span,
      'no-data',
      `RecvData needs the block's bytes, but '${event.name}' ${cause}.`,
      fixes,
    ),
  ];
}
