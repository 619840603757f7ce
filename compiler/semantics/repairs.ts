/** The quick fixes of errors. */
import type { Fix } from '../diagnostics';
import { atEndOf, declaration, listRemoval, removal } from '../fixes';
import type { State } from '../ir/program';
import { textOf } from '../source';
import type { Handler, Name, Section } from '../syntax/ast';

export function respelling({ span }: Name, text: string): Fix {
  return { title: `Change to '${text}'`, edits: [{ span, text }] };
}

/** A state that is named at the head of a body lacks only its declaration. */
export function declaring(
  protocol: Section | undefined,
  { text, span }: Name,
  noun: string,
): Fix[] {
  if (protocol?.span.file !== span.file) return [];
  const title = `Declare the ${noun} '${text}'`;
  if (noun === 'message')
    return [{ title, edits: declaration(protocol, 'message', `Message ${text};`) }];
  if (noun !== 'state') return [];
  const [, parameters] =
    /^\s*([{(][^})]*[})])?\s*(?:--.*\s*)*Begin\b/i
      .exec(span.file.text.slice(span.end, span.end + 1000))
      ?.map((it) => it ?? '{}') ?? [];
  const edits = declaration(
    protocol,
    'state',
    `State ${text} ${parameters?.replace(/\s+/g, ' ') ?? '{}'};`,
  );
  const body = atEndOf(span.file, `State ${protocol.name.text}.${text} {}\nBegin\nEnd;`);
  return [{ title, edits: parameters === undefined ? [...edits, body] : edits }];
}

/** As the declaration writes them, so that types keep their names. */
export function writtenParameters(
  section: Section,
  name: string,
  kind: 'state' | 'message',
): string[] {
  return section.declarations.flatMap((it) => {
    const isState = kind === 'state' && it.kind === kind && it.name.text === name;
    const isMessage =
      kind === 'message' && it.kind === kind && it.names.some(({ text }) => text === name);
    const groups = isState ? it.parameters : isMessage ? it.payload : [];
    return groups.map(
      ({ names, type }) => `${names.map(({ text }) => text).join(', ')} : ${textOf(type.span)}`,
    );
  });
}

export function stateHead(protocol: Section, name: string): string {
  return `State ${protocol.name.text}.${name} {${writtenParameters(protocol, name, 'state').join('; ')}}`;
}

export function defining(protocol: Section, { name }: State): Fix {
  return {
    title: `Add a body for '${name}'`,
    edits: [atEndOf(protocol.span.file, `${stateHead(protocol, name)}\nBegin\nEnd;`)],
  };
}

export function dropping({ events, span }: Handler, name: Name): Fix {
  return events.length === 1
    ? { title: 'Remove this handler', edits: [removal(span)] }
    : {
        title: `Remove '${name.text}' from this handler`,
        edits: [listRemoval(events, events.indexOf(name))],
      };
}

export function handlerParameters(
  payload: readonly string[],
  [id = 'id', info = 'info', sender = 'src']: readonly string[] = [],
): string {
  return `(${[`${id} : ID`, `Var ${info} : INFO`, `${sender} : NODE`, ...payload].join('; ')})`;
}

/** It keeps the handler's own names for the three standard parameters. */
export function resigning({ events, header, parameters }: Handler, payload: string[]): Fix {
  const names = parameters.flatMap((it) => it.names.map(({ text }) => text));
  const span = { ...header, start: events[events.length - 1].span.end };
  return {
    title: 'Correct the parameters',
    edits: [{ span, text: ` ${handlerParameters(payload, names.length >= 3 ? names : [])}` }],
  };
}
