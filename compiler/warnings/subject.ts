import type { Diagnostic, Fix } from '../diagnostics';
import type { Handler, Program } from '../ir/program';
import type { Traffic } from '../ir/traffic';
import type { Span } from '../source';
import type { Tree } from '../syntax/ast';
import type { Tracer } from './paths';

export const WARNING_CODES = [
  'unreachable-state',
  'no-way-out',
  'defers-everything',
  'never-sent',
  'never-handled',
  'never-resumed',
  'resumed-twice',
  'code-after-resume',
  'stays-suspended',
  'never-wakes',
  'no-data',
  'illegal-tag-change',
  'unknown-suppression',
] as const;

/** A protocol with no errors, and what its checks share. */
export interface Subject {
  program: Program;
  tree: Tree;
  traffic: Traffic;
  /** It knows nothing of tags. */
  tracer: Tracer;
}

export function warningAt(
  span: Span,
  code: (typeof WARNING_CODES)[number],
  message: string,
  fixes: Fix[] = [],
): Diagnostic {
  return { severity: 'warning', code, message, span, fixes };
}

/** The name that a handler gives to its `ID` or its `INFO`. */
export function standardName({ locals, stateParameters }: Handler, which: 'id' | 'info'): string {
  return locals[stateParameters.length + Number(which === 'info')].name;
}
