import { locate } from '../../../compiler/source';
import { Layer } from '../../../sim-core/scenario/layer';
import type { Requests } from '../../requests';
import type { Workspace } from '../workspace';

/** A scenario with `expect` is a test, even while something else in it is wrong. */
export function testsAmong(
  workspace: Workspace,
  scenarioUris: readonly string[],
): Requests['teapot/tests']['result'] {
  return scenarioUris.toSorted().flatMap((uri) => {
    const match = new Layer(workspace.source(uri)).find(['expect'], 'key');
    return match?.depth === 1 ? { uri, line: locate(match.span).line } : [];
  });
}
