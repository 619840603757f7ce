import { Range, type CodeLens } from 'vscode-languageserver';
import { isScenario, rangeOf, type Workspace } from './workspace';

export function lenses(workspace: Workspace, uri: string): CodeLens[] {
  const range = isScenario(uri) ? Range.create(0, 0, 0, 0) : protocolRange(workspace, uri);
  if (range === undefined) return [];
  const ellipsis = isScenario(uri) ? '' : '…';
  return Object.entries({
    'teapot.run': '▶ Run',
    'teapot.debug': 'Debug',
    ...(isScenario(uri) ? {} : { 'teapot.verify': 'Verify' }),
  }).map(([command, title]) => ({
    range,
    command: { title: title + ellipsis, command, arguments: [uri] },
  }));
}

function protocolRange(workspace: Workspace, uri: string): Range | undefined {
  const protocol = workspace.compilation(uri).tree.items.find((it) => it.kind === 'protocol');
  return protocol && rangeOf({ ...protocol.span, end: protocol.span.start });
}
