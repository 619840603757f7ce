import type { Compilation } from '../../../compiler/compile';
import type { SourceFile } from '../../../compiler/source';
import { Layer } from '../../../sim-core/scenario/layer';
import { valueAt } from '../../../sim-core/scenario/merge';
import { scenarioSchema } from '../../../sim-core/scenario/schema';
import type { Link, Workspace } from '../workspace';
import { FILE_KEYS } from './keys';

/** The protocols, presets and traces that a scenario names, where they exist. */
export function scenarioLinks(workspace: Workspace, file: SourceFile): Link[] {
  const layer = new Layer(file);
  return FILE_KEYS.flatMap(({ path, shelf }) => {
    const reference = valueAt(layer.data, path);
    const span = layer.find(path, 'value')?.span;
    const uri =
      typeof reference === 'string' ? workspace.follow(file, reference, shelf) : undefined;
    return span && uri ? { span, uri } : [];
  });
}

export function protocolOf(
  workspace: Workspace,
  file: SourceFile,
  data: unknown,
): Compilation | undefined {
  const reference = scenarioSchema.shape.protocol.safeParse(valueAt(data, ['protocol'])).data;
  const uri = reference && workspace.follow(file, reference, 'protocol');
  return uri ? workspace.compilation(uri) : undefined;
}
