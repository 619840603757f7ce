import type { Files } from '../host/files';
import { asciiBytes } from '../host/text';
import type { Scenario } from '../scenario/scenario';
import type { MachineState } from '../state/machine-state';
import type { Random } from '../state/random';
import { interfaceOf } from '../scenario/machine-schema';
import { isMessagingWorkload } from '../scenario/messaging-schema';
import { messagingScript } from './messaging-patterns';
import { patternScript } from './patterns';
import { RandomWorkload } from './random-references';
import { ScriptWorkload } from './script';
import { OrderedTrace, QueuedTrace } from './trace';
import { TraceReader } from './trace-reader';
import type { Workload } from './workload';

export interface WorkloadContext {
  state: MachineState;
  files: Files;
  random: Random;
  wake: (node: number) => void;
}

export function createWorkload(
  { settings, origins }: Scenario,
  context: WorkloadContext,
): Workload {
  const { workload, machine, timing } = settings;
  const { state, files } = context;
  if (isMessagingWorkload(workload)) {
    return new ScriptWorkload(
      state,
      messagingScript(workload, interfaceOf(machine), machine.nodes),
      machine.nodes,
    );
  }
  switch (workload.kind) {
    case 'trace': {
      const source = asciiBytes(files.open(origins.pathFor(['workload', 'file'], workload.file)));
      const reader = new TraceReader(state, source, machine.nodes);
      if (timing === 'atomic') return new OrderedTrace(reader);
      return new QueuedTrace(
        state,
        reader,
        machine.nodes,
        workload.lookaheadReferences,
        context.wake,
      );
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
