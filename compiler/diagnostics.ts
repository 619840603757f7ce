import { distance } from 'fastest-levenshtein';
import { locate, type Location, type Span } from './source';

export interface Edit {
  span: Span;
  text: string;
}

export interface Fix {
  title: string;
  edits: Edit[];
}

/** Codes are stable: users search the manual for them and scripts match on them. */
export interface Diagnostic {
  severity: 'error' | 'warning';
  code: string;
  message: string;
  span: Span;
  /** The likeliest first. */
  fixes?: Fix[];
}

/** A diagnostic as data, for JSON and for other programs. */
export interface PlainDiagnostic extends Location {
  endLine: number;
  endColumn: number;
  severity: Diagnostic['severity'];
  code: string;
  message: string;
}

export function plain({ span, severity, code, message }: Diagnostic): PlainDiagnostic {
  const end = span.file.positionAt(span.end);
  return { ...locate(span), endLine: end.line, endColumn: end.column, severity, code, message };
}

export function errorAt(span: Span, code: string, message: string, fixes?: Fix[]): Diagnostic {
  return { severity: 'error', code, message, span, fixes };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((it) => it.severity === 'error');
}

/** The candidate that `name` is most likely a slip for, if any is close. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const typed = name.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    // `latency` for `latencyCycles` is many edits away, yet plainly meant.
    const truncated = typed.length >= 4 && known.startsWith(typed);
    const edits = Math.min(distance(typed, known), truncated ? 2 : Infinity);
    // People seldom get the first letter wrong, so that settles a tie.
    const score = edits + (known[0] === typed[0] ? 0 : 0.5);
    if (score < bestDistance && edits < name.length) [best, bestDistance] = [candidate, score];
  }
  return best;
}

/** A sentence to append to a message about an unknown name, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const guess = nearest(name, candidates);
  return guess === undefined ? '' : ` Did you mean '${guess}'?`;
}

/** The name that `didYouMean` has put at the end of a message. */
export function guessIn(message: string): string | undefined {
  return / Did you mean '([^']+)'\?$/.exec(message)?.[1];
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
