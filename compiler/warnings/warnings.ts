import type { Compilation } from '../compile';
import type { Diagnostic } from '../diagnostics';
import { Traffic } from '../ir/traffic';
import { codeAfterResume, handlersThatStaySuspended, misusedContinuations } from './continuations';
import { strandedMessages } from './messages';
import { Tracer } from './paths';
import { statesWithNoWayOut, unreachableStates } from './states';
import { withSuppression } from './suppression';
import { misusedTagsAndData } from './tags';
import { faultsThatNeverWake } from './waking';

const CHECKS = [
  unreachableStates,
  statesWithNoWayOut,
  strandedMessages,
  misusedContinuations,
  codeAfterResume,
  handlersThatStaySuspended,
  faultsThatNeverWake,
  misusedTagsAndData,
];

/** A file's errors or, once it has none, what its flow suggests is wrong. Running needs only the errors. */
export function allDiagnostics({ program, tree, trees, diagnostics }: Compilation): Diagnostic[] {
  if (program === undefined) return diagnostics;
  const subject = { program, tree, traffic: new Traffic(program), tracer: new Tracer(program) };
  // What is left unused of an extended protocol is no fault of this one.
  const isInherited = ({ code, span }: Diagnostic): boolean =>
    span.file !== tree.file && ['unreachable-state', 'never-sent'].includes(code);
  const found = CHECKS.flatMap((check) => check(subject)).filter((it) => !isInherited(it));
  const distinct = new Map(
    found.map((it) => [`${it.code} ${it.span.file.path} ${it.span.start}`, it]),
  );
  return withSuppression([...distinct.values()], trees).sort((a, b) => a.span.start - b.span.start);
}
