import { basename, dirname, resolve } from 'node:path';
import { InputError } from '../../sim-core/host/files';
import { findFile, libraryItems } from '../../sim-core/host/library';
import { loadScenario } from '../../sim-core/scenario/load';
import { isMessagingWorkload } from '../../sim-core/scenario/messaging-schema';
import { BUILT_IN_WORKLOADS } from '../../sim-core/scenario/workload-schema';
import type { RunChoice } from '../requests';
import { pathOf, type Workspace } from './workspace';

/** What a protocol can be run on: the scenarios that name it, the built-in patterns, then the rest. */
export function runChoices(
  workspace: Workspace,
  protocolUri: string,
  scenarioUris: readonly string[],
): RunChoice[] {
  const library = libraryItems(workspace.files(), 'scenario').map((it) => workspace.uriOf(it.path));
  const scenarios = [...new Set([...scenarioUris.toSorted(), ...library])];
  const own = scenarios.filter((it) => protocolPathOf(workspace, it) === pathOf(protocolUri));
  const describe = (uri: string): Pick<RunChoice, 'label' | 'detail'> => ({
    label: basename(pathOf(uri)),
    detail: library.includes(uri) ? 'library' : basename(dirname(pathOf(uri))),
  });
  return [
    ...own.map((scenarioUri) => ({
      group: 'Scenarios',
      ...describe(scenarioUri),
      target: { scenarioUri },
    })),
    ...BUILT_IN_WORKLOADS.filter((it) => !isMessagingWorkload(it)).map(({ kind, summary }) => ({
      group: 'Built-in patterns',
      label: kind,
      detail: summary,
      target: { workload: kind, protocolUri },
    })),
    ...scenarios
      .filter((it) => !own.includes(it))
      .map((scenarioUri) => ({
        group: 'In place of its own protocol',
        ...describe(scenarioUri),
        target: { scenarioUri, protocolUri },
      })),
  ];
}

function protocolPathOf(workspace: Workspace, scenarioUri: string): string | undefined {
  const files = workspace.files();
  const { scenario } = loadScenario(workspace.source(scenarioUri), files);
  if (scenario === undefined) return undefined;
  try {
    return resolve(
      findFile(files, 'protocol', scenario.settings.protocol, dirname(pathOf(scenarioUri))),
    );
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
