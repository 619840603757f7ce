import type { Diagnostic } from '../compiler/diagnostics';
import { locate, type Location } from '../compiler/source';
import { OVERRIDE_FILE } from '../sim-core/scenario/layer';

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

export function formatLocation({ file, line, column }: Location): string {
  return file === OVERRIDE_FILE ? file : `${file}:${line}:${column}`;
}

export function formatDiagnostic(
  it: Pick<PlainDiagnostic, keyof Location | 'severity' | 'code' | 'message'>,
): string {
  return `${formatLocation(it)}: ${it.severity} ${it.code}: ${it.message}`;
}
