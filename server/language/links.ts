import { scenarioLinks } from './scenarios/links';
import type { Link, Workspace } from './workspace';

/** The files that a protocol or a scenario names, where they exist. */
export function linksIn(workspace: Workspace, uri: string): Link[] {
  if (workspace.isScenario(uri)) return scenarioLinks(workspace, workspace.source(uri));
  const { file, items } = workspace.compilation(uri).tree;
  return items.flatMap((item) => {
    if (item.kind !== 'import') return [];
    const target = workspace.follow(file, item.target.text, 'module');
    return target === undefined ? [] : { span: item.target.span, uri: target };
  });
}
