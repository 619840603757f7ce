import type { Diagnostic, Fix } from '../diagnostics';
import type { Program } from '../ir/program';
import { covers } from '../source';
import type { Warning } from './subject';

/** Makes one warning of those that a shared handler gets in several states, and names the states. */
export function mergedAcrossStates(warnings: readonly Warning[], program: Program): Diagnostic[] {
  const groups = new Map<string, Warning[]>();
  for (const warning of warnings) {
    const { code, span, message, handler } = warning;
    const key = `${code} ${span.file.path} ${span.start} ${handler ? message : ''}`;
    groups.set(key, [...(groups.get(key) ?? []), warning]);
  }
  return Array.from(groups.values(), (group) => merged(group, program));
}

function merged(group: Warning[], { handlers }: Program): Diagnostic {
  const { handler, ...warning } = group[group.length - 1];
  const sharers = handlers.filter((it) => it.span === handler?.span);
  if (handler === undefined || sharers.length < 2) return warning;
  const affected = sharers.filter((sharer) => group.some((it) => it.handler === sharer));
  // An edit to the shared text reaches every state, so it must be right for each.
  const isSafe = ({ title, edits }: Fix): boolean =>
    !edits.some(({ span }) => covers(handler.span, span.file, span.start)) ||
    (affected.length === sharers.length &&
      group.every(({ fixes }) => fixes?.some((fix) => fix.title === title)));
  const names = affected.map(({ state }) => `'${state.name}'`);
  const states = `${names.length === 1 ? 'state' : 'states'} ${new Intl.ListFormat('en-GB').format(names)}`;
  return {
    ...warning,
    message: `${warning.message} This applies in the ${states}.`,
    fixes: warning.fixes?.filter(isSafe),
  };
}
