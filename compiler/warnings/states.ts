import type { Diagnostic } from '../diagnostics';
import { listRemoval, removal } from '../fixes';
import { initialStates, piecesOf } from '../ir/flow';
import type { State } from '../ir/program';
import { joined, statementsReachedFrom } from '../ir/walk';
import { declarationsIn } from '../syntax/ast';
import { type Subject, warningAt } from './subject';

export function unreachableStates({ program, tree }: Subject): Diagnostic[] {
  const pieces = piecesOf(program);
  const targetsOf = ({ handlers }: State): State[] => {
    const statements = statementsReachedFrom(
      joined(handlers.map((it) => joined(pieces.get(it) ?? []))),
    );
    return statements
      .filter((it) => it.kind === 'setState' || it.kind === 'suspend')
      .map((it) => it.state);
  };
  const reached = new Set(initialStates(program));
  for (const state of reached) for (const next of targetsOf(state)) reached.add(next);
  const lost = program.states.filter((it) => !reached.has(it));
  if (lost.length === 0) return [];
  const named = new Set(lost.flatMap((from) => targetsOf(from).filter((it) => it !== from)));
  const written = [...declarationsIn(tree), ...tree.items].filter(
    (it) => it.kind === 'state' || it.kind === 'definition',
  );
  return lost.map((state) => {
    const edits = written.flatMap((part) => {
      if (part.kind === 'state' && part.name.text !== state.name) return [];
      const names = part.kind === 'definition' ? [part.name, ...part.others] : part.names;
      const at = names.findIndex((name) => name.text === state.name);
      // The other states of a shared body keep it.
      return at < 0 ? [] : names.length > 1 ? listRemoval(names, at) : removal(part.span);
    });
    const isOwn = state.declaration.file === tree.file;
    const fix = { title: `Remove the state '${state.name}'`, edits };
    const cause = named.has(state)
      ? 'only unreachable states lead to it'
      : 'no SetState or Suspend leads to it';
    return warningAt(
      state.definition ?? state.declaration,
      'unreachable-state',
      `'${state.name}' is never reached: ${cause}.`,
      named.has(state) || !isOwn ? [] : [fix],
    );
  });
}

/** An initial state may be a controller's only one, so it needs no way out. */
export function statesWithNoWayOut({ program }: Subject): Diagnostic[] {
  return program.states.flatMap((state) => {
    const span = state.definition ?? state.declaration;
    const statements = statementsReachedFrom(joined(state.handlers.map((it) => it.body)));
    const acts = statements.filter((it) => !['if', 'call', 'report', 'return'].includes(it.kind));
    if (acts.length > 0 && acts.every((it) => it.kind === 'effect' && it.effect === 'Enqueue')) {
      const message = `'${state.name}' defers every event. They are offered again only when the state changes, so it waits for ever.`;
      return warningAt(span, 'defers-everything', message);
    }
    const canLeave =
      initialStates(program).includes(state) ||
      statements.some((it) => it.kind === 'resume' || ('state' in it && it.state !== state));
    const message = `'${state.name}' has no way out: none of its handlers resumes or goes to another state.`;
    return canLeave ? [] : warningAt(span, 'no-way-out', message);
  });
}
