import { basename, join } from 'node:path';
import {
  DiagnosticSeverity,
  DiagnosticTag,
  type Diagnostic as LspDiagnostic,
} from 'vscode-languageserver';
import type { Diagnostic } from '../../compiler/diagnostics';
import { locate, type Span } from '../../compiler/source';
import { checkScenario } from '../../sim-core/check-scenario';
import { Layer } from '../../sim-core/scenario/layer';
import { valueAt } from '../../sim-core/scenario/merge';
import { FILE_KEYS } from './scenarios/keys';
import { rangeOf, type Workspace } from './workspace';

const DEAD_CODE = ['unreachable-state', 'never-sent', 'code-after-resume'];

function stemOf(path: string): string {
  return basename(path).split('.')[0];
}

/** The mistakes in one document. Those in a file that it uses show once, where it names that file. */
export function diagnose(workspace: Workspace, uri: string): LspDiagnostic[] {
  if (!workspace.isScenario(uri)) {
    const { tree } = workspace.compilation(uri);
    const imports = tree.items.filter((it) => it.kind === 'import').map((it) => it.target);
    const start = { file: tree.file, start: 0, end: 0 };
    return translate(workspace, workspace.diagnostics(uri), ({ file }) => {
      const stem = stemOf(file.path);
      return (imports.find((it) => stemOf(it.text) === stem) ?? imports.at(0))?.span ?? start;
    });
  }
  const file = workspace.source(uri);
  const layer = new Layer(file);
  return translate(workspace, checkScenario(file, workspace.files()), (span) => {
    const key = FILE_KEYS.find(
      (it) => stemOf(String(valueAt(layer.data, it.path))) === stemOf(span.file.path),
    )?.path ?? ['protocol'];
    return layer.find(key, 'value')?.span ?? { file, start: 0, end: 0 };
  });
}

function translate(
  workspace: Workspace,
  diagnostics: readonly Diagnostic[],
  mention: (foreign: Span) => Span,
): LspDiagnostic[] {
  const reported = new Set<string>();
  return diagnostics.flatMap((diagnostic): LspDiagnostic | [] => {
    const { span, severity, message } = diagnostic;
    const place = mention(span);
    const own = translateOwn(workspace, diagnostic);
    if (span.file.path === place.file.path) return own;
    if (severity !== 'error' || reported.has(span.file.path)) return [];
    reported.add(span.file.path);
    return {
      ...own,
      range: rangeOf(place),
      message: `${basename(span.file.path)}, line ${locate(span).line}: ${message}`,
      relatedInformation: [{ location: workspace.locationOf(span), message }],
    };
  });
}

export function translateOwn(
  workspace: Workspace,
  { span, severity, code, message }: Diagnostic,
): LspDiagnostic {
  const manual = workspace.uriOf(join(workspace.libraryRoot, '..', 'docs', 'diagnostics.md'));
  return {
    source: 'teapot',
    code,
    codeDescription: { href: `${manual}#${code}` },
    severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    tags: DEAD_CODE.includes(code) ? [DiagnosticTag.Unnecessary] : undefined,
    range: rangeOf(span),
    message,
  };
}
