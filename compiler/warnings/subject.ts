import type { WarningCode } from '../diagnostic-codes';
import type { Diagnostic, Fix } from '../diagnostics';
import { piecesOf } from '../ir/flow';
import type { Handler, Program, Statement } from '../ir/program';
import type { Traffic } from '../ir/traffic';
import { statementsIn } from '../ir/walk';
import { covers, type Span } from '../source';
import type { Tree } from '../syntax/ast';
import type { Tracer } from './paths';

/** A protocol with no errors, and what its checks share. */
export interface Subject {
  program: Program;
  tree: Tree;
  traffic: Traffic;
  /** It knows nothing of tags. */
  tracer: Tracer;
}

export interface Warning extends Diagnostic {
  /** The handler that it was found in. One that several states share is checked once for each. */
  handler?: Handler;
}

/** Nothing for a statement of a routine. This searches, so it is for statements that get a warning. */
export function handlerOf(program: Program, statement: Statement): Handler | undefined {
  const { file, start } = statement.span;
  return [...piecesOf(program)].find(
    ([{ span }, pieces]) =>
      covers(span, file, start) && pieces.some((piece) => statementsIn(piece).includes(statement)),
  )?.[0];
}

export function warningAt(
  span: Span,
  code: WarningCode,
  message: string,
  fixes: Fix[] = [],
  handler?: Handler,
): Warning {
  return { severity: 'warning', code, message, span, fixes, ...(handler && { handler }) };
}
