import { plural } from '../../compiler/diagnostics';
import { formatSize } from './fields';
import type { KeyPath } from './layer';
import { cacheShape, type MachineConfig } from './machine-schema';
import type { Settings } from './schema';
import type { NodeSelection, Step } from './script-schema';

/** Values that are each fine, but not together. */
export interface Conflict {
  path: KeyPath;
  message: string;
}

const NODE_KEYS = ['producer', 'consumers', 'writer', 'readers', 'nodes'];

export function conflictsIn({ machine, workload }: Settings): Conflict[] {
  const selections = Object.entries(workload).filter(([key]) => NODE_KEYS.includes(key));
  return [
    ...machineConflicts(machine),
    ...selections.flatMap(([key, nodes]) =>
      absentNodes(nodes as NodeSelection | number, ['workload', key], machine),
    ),
    ...(workload.kind === 'script'
      ? scriptConflicts(workload.steps, ['workload'], machine, [])
      : []),
  ];
}

function* machineConflicts(machine: MachineConfig): Generator<Conflict> {
  const { cache, blockBytes, pageBytes } = machine;
  const { sets, ways } = cacheShape(machine);
  if (!Number.isInteger(sets) || !Number.isInteger(ways)) {
    const unit = cache.ways === 'full' ? 'blocks' : `sets of ${plural(ways, 'block')}`;
    yield {
      path: ['machine', 'cache', 'bytes'],
      message: `A cache of ${formatSize(cache.bytes)} does not divide into ${unit} of ${blockBytes} bytes.`,
    };
  }
  if (pageBytes < blockBytes) {
    yield {
      path: ['machine', 'pageBytes'],
      message: `A page cannot be smaller than a block, which has ${blockBytes} bytes.`,
    };
  }
}

function absentNodes(
  selection: NodeSelection | number | undefined,
  path: KeyPath,
  { nodes }: MachineConfig,
): Conflict[] {
  const absent =
    selection === 'all' ? undefined : [selection ?? []].flat().find((it) => it >= nodes);
  return absent === undefined
    ? []
    : [{ path, message: `There is no node ${absent}: machine.nodes is ${nodes}.` }];
}

function* scriptConflicts(
  steps: readonly Step[],
  parent: KeyPath,
  machine: MachineConfig,
  held: string[],
): Generator<Conflict> {
  for (const [at, step] of steps.entries()) {
    const path = [...parent, 'steps', at];
    yield* absentNodes(step.node, [...path, 'node'], machine);
    if (step.lock !== undefined && held.includes(step.lock)) {
      yield { path: [...path, 'lock'], message: `The lock '${step.lock}' is already held here.` };
    }
    yield* scriptConflicts(step.steps ?? [], path, machine, [...held, step.lock ?? []].flat());
  }
}
