import { basename } from 'node:path';
import {
  debug,
  DebugAdapterExecutable,
  Uri,
  window,
  workspace,
  type DebugConfiguration,
  type Disposable,
  type ExtensionContext,
} from 'vscode';
import type { LaunchArguments } from '../../server/debug/messages';
import type { RunTarget } from '../../server/requests';

export const DEBUG_TYPE = 'teapot';

/** Any small library scenario will do to carry a built-in pattern, as its workload is replaced. */
const PATTERN_CARRIER = 'stress';

function configurationFor(target: RunTarget): DebugConfiguration & LaunchArguments {
  const protocol = target.protocolUri && Uri.parse(target.protocolUri).fsPath;
  const set = protocol ? [`protocol=${JSON.stringify(protocol)}`, 'expect={}'] : [];
  if ('workload' in target)
    set.push('machine={}', 'machine.nodes=4', 'workload={}', `workload.kind=${target.workload}`);
  const scenario = 'workload' in target ? PATTERN_CARRIER : Uri.parse(target.scenarioUri).fsPath;
  return {
    type: DEBUG_TYPE,
    request: 'launch',
    name: 'workload' in target ? target.workload : basename(scenario),
    scenario,
    set,
    // With nowhere to stop, the session would be over before it was seen.
    stopOnEntry: !debug.breakpoints.some((it) => it.enabled),
    stopAtEnd: true,
    // The machine's views are in the same panel, and matter more.
    internalConsoleOptions: 'neverOpen',
  };
}

export async function startDebugging(target: RunTarget): Promise<void> {
  await debug.startDebugging(workspace.workspaceFolders?.at(0), configurationFor(target));
}

/** `targetOf` says what to run for a file, and may ask the user. */
export function registerLaunching(
  context: ExtensionContext,
  targetOf: (file: Uri | undefined) => Promise<RunTarget | undefined>,
): Disposable[] {
  return [
    debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      // The editor's own executable runs as Node, so none need be installed.
      createDebugAdapterDescriptor: ({ workspaceFolder }) =>
        new DebugAdapterExecutable(
          process.execPath,
          [context.asAbsolutePath('dist/teapot.cjs'), 'dap'],
          {
            env: { ELECTRON_RUN_AS_NODE: '1' },
            cwd: workspaceFolder?.uri.fsPath,
          },
        ),
    }),
    debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      async resolveDebugConfiguration(_folder, configuration) {
        if (configuration.scenario !== undefined) return configuration;
        const target = await targetOf(window.activeTextEditor?.document.uri);
        return target && { ...configurationFor(target), ...configuration };
      },
    }),
  ];
}
