import { basename } from 'node:path';
import { DiagnosticSeverity, type Diagnostic as LspDiagnostic } from 'vscode-languageserver';
import type { Diagnostic } from '../../compiler/diagnostics';
import { locate, type Span } from '../../compiler/source';
import { prepare } from '../../sim-core/experiment';
import { Layer } from '../../sim-core/scenario/layer';
import { valueAt } from '../../sim-core/scenario/merge';
import { isScenario, rangeOf, type Workspace } from './workspace';

const FILE_KEYS = [
  ['protocol'],
  ['machine', 'busProtocol'],
  ['machine', 'preset'],
  ['machine', 'ni', 'preset'],
];

function stemOf(path: string): string {
  return basename(path).split('.')[0];
}

/** The mistakes in one document. Those in a file that it uses show once, where it names that file. */
export function diagnose(workspace: Workspace, uri: string): LspDiagnostic[] {
  if (!isScenario(uri)) {
    const { tree, diagnostics } = workspace.compilation(uri);
    const imports = tree.items.filter((it) => it.kind === 'import').map((it) => it.target);
    const start = { file: tree.file, start: 0, end: 0 };
    return translate(workspace, diagnostics, ({ file }) => {
      const stem = stemOf(file.path);
      return (imports.find((it) => stemOf(it.text) === stem) ?? imports.at(0))?.span ?? start;
    });
  }
  const file = workspace.source(uri);
  const { scenarioDiagnostics, protocolDiagnostics } = prepare(file, workspace.files());
  const layer = new Layer(file);
  return translate(workspace, [...scenarioDiagnostics, ...protocolDiagnostics], (span) => {
    const key = FILE_KEYS.find(
      (it) => stemOf(String(valueAt(layer.data, it))) === stemOf(span.file.path),
    ) ?? ['protocol'];
    return layer.find(key, 'value')?.span ?? { file, start: 0, end: 0 };
  });
}

function translate(
  workspace: Workspace,
  diagnostics: readonly Diagnostic[],
  mention: (foreign: Span) => Span,
): LspDiagnostic[] {
  const reported = new Set<string>();
  return diagnostics.flatMap(({ span, severity, code, message }): LspDiagnostic | [] => {
    const place = mention(span);
    const common = {
      source: 'teapot',
      code,
      severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    };
    if (span.file.path === place.file.path) return { ...common, range: rangeOf(span), message };
    if (severity !== 'error' || reported.has(span.file.path)) return [];
    reported.add(span.file.path);
    return {
      ...common,
      range: rangeOf(place),
      message: `${basename(span.file.path)}, line ${locate(span).line}: ${message}`,
      relatedInformation: [{ location: workspace.locationOf(span), message }],
    };
  });
}
