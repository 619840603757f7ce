import type { Message } from '../../library/workloads/teapot';
import type { Program } from '../../compiler/ir/program';
import type { Address } from '../coherence/addresses';
import { isApplication } from '../scenario/application-schema';
import { ApplicationWorkload } from './applications/application';
import { UserFile } from './applications/user-file';
import { KERNELS } from './kernels/kernels';
import { InputError, type Files } from '../host/files';
import { findFile } from '../host/library';
import type { Scenario } from '../scenario/scenario';
import type { MachineState } from '../state/machine-state';
import type { Random } from '../state/random';
import { hasMessageUnit, interfaceOf, threadCount } from '../scenario/machine-schema';
import { isMessagingWorkload } from '../scenario/messaging-schema';
import { messagingScript } from './messaging-patterns';
import { patternScript } from './patterns';
import { RandomWorkload } from './random-references';
import { ScriptWorkload } from './script';
import { READERS } from './traces/formats';
import { recognise } from './traces/recognise';
import { traceSources } from './traces/sources';
import { OrderedTrace, QueuedTrace, SplitTrace } from './traces/trace';
import type { Workload } from './workload';

export interface WorkloadContext {
  state: MachineState;
  files: Files;
  random: Random;
  program: Program;
  isRewindable: boolean;
  /** Puts a word in the memory before the run. */
  preload: (address: Address, value: number) => void;
  takeMessage: (node: number) => Message;
  wake: (node: number) => void;
}

export function createWorkload(
  { settings, origins }: Scenario,
  context: WorkloadContext,
): Workload {
  const { workload, timing } = settings;
  // To a workload, each thread is a node.
  const machine = { ...settings.machine, nodes: threadCount(settings.machine) };
  const { state, files } = context;
  if (isMessagingWorkload(workload)) {
    return new ScriptWorkload(
      state,
      messagingScript(workload, interfaceOf(machine), machine.nodes),
      machine.nodes,
    );
  }
  if (isApplication(workload)) {
    const { form } = workload;
    const { seed } = settings;
    const unitNodes = hasMessageUnit(machine) ? settings.machine.nodes : 0;
    if (workload.kind !== 'code') {
      const { kind, size, iterations, packed, selfInvalidate } = workload;
      const parameters = {
        size,
        iterations,
        packed: Number(packed),
        selfInvalidate: Number(selfInvalidate),
      };
      return new ApplicationWorkload(
        KERNELS[kind],
        machine,
        { form, parameters, seed, unitNodes },
        context,
      );
    }
    const file = new UserFile(
      files,
      findFile(
        files,
        'workload',
        workload.file,
        origins.folderFor(['workload', 'file'], workload.file),
      ),
    );
    return new ApplicationWorkload(
      file.workload,
      machine,
      { form, parameters: workload.parameters, seed, unitNodes },
      context,
      file,
    );
  }
  switch (workload.kind) {
    case 'trace': {
      const { nodes } = machine;
      const sources = traceSources(
        files,
        origins.pathFor(['workload', 'file'], workload.file),
        nodes,
      );
      const formats = sources.map((it) => workload.format ?? recognise(it) ?? 'gatech');
      const readers = sources.map(
        (source, at) => new READERS[formats[at]]({ state, source, nodes }),
      );
      const namesNodes = formats[0] === 'ncsu' || formats[0] === 'pin';
      if (sources.length > 1 && formats.includes('ncsu'))
        throw new InputError(
          `The lines of '${sources[formats.indexOf('ncsu')].path}' name their nodes, so it is a whole trace. Name that one file.`,
        );
      if (sources.length > 1 || !namesNodes)
        return new SplitTrace(state, readers, timing === 'timed');
      return timing === 'atomic'
        ? new OrderedTrace(readers[0])
        : new QueuedTrace(state, readers[0], nodes, workload.lookaheadReferences, context.wake);
    }
    case 'script':
      return new ScriptWorkload(state, workload.steps, machine.nodes, (path) =>
        origins.spanAt(['workload', ...path]),
      );
    case 'counterexample':
      throw new TypeError('A replay is its own workload.');
    case 'random':
      return new RandomWorkload(state, workload, machine, context.random);
    default:
      return new ScriptWorkload(state, patternScript(workload, machine), machine.nodes);
  }
}
