/** How a scenario sizes and times the kinds of controller that a protocol declares. */
import { z } from 'zod';
import type { Layout } from '../../compiler/backends/javascript/layout';
import { didYouMean, plural } from '../../compiler/diagnostics';
import type { ControllerKind } from '../../compiler/ir/kinds';
import { hasClusters } from '../../compiler/ir/kinds';
import type { Program } from '../../compiler/ir/program';
import { cachesEvict } from '../../compiler/ir/storage-use';
import type { MachineSize } from '../../compiler/ir/topology';
import { DEFAULT_CLUSTERS } from '../../compiler/ir/topology';
import type { CacheShape } from '../model/frames';
import type { ExplainUnread } from '../schema/consumption';
import { cycles, formatSize, MAX_NODES, section, size, ways, whole } from '../schema/fields';
import type { KeyPath } from '../schema/key-paths';

const kindSchema = section({
  bytes: size(8, 2 ** 36)
    .optional()
    .describe(
      'The size of each cache of this kind. The default is `machine.cache.bytes` for a cache that a processor or a device uses directly, and 2MiB for an outer cache.',
    ),
  ways: ways()
    .optional()
    .describe(
      'The associativity: a number of ways, or `full`. The default is `machine.cache.ways` for a cache that a processor or a device uses directly, and 8 for an outer cache.',
    ),
  banks: whole(1, MAX_NODES)
    .optional()
    .describe(
      'The number of banks of a `Banked` kind. It must divide `nodes`. By default each node has one bank.',
    ),
  occupancyCycles: cycles()
    .optional()
    .describe(
      'How long each handler keeps a controller of this kind busy. The default is `machine.controller.occupancyCycles`.',
    ),
  latencyCycles: cycles()
    .optional()
    .describe(
      'The access time, added to each message that carries data from such a controller. The default is `machine.memory.latencyCycles` for the memory, 20 for an outer cache, and otherwise 0.',
    ),
});

export const CONTROLLER_KEYS = {
  clusters: whole(1, MAX_NODES)
    .default(DEFAULT_CLUSTERS)
    .describe(
      'The number of clusters. A cluster is a group of neighbouring nodes that share one controller of each `PerCluster` kind.',
    ),
  controllers: z
    .record(z.string(), kindSchema, { error: "a mapping of controllers' names to their keys" })
    .default({})
    .describe(
      "Sizes and times for each kind of controller that the protocol declares, under the kind's name, such as `L2`.",
    ),
};

const OUTER_CACHE = { bytes: 2 * 2 ** 20, ways: 8, latencyCycles: 20 };

type KindSettings = z.output<typeof kindSchema>;

interface MachineSettings {
  nodes: number;
  clusters: number;
  blockBytes: number;
  cache: { bytes: number; ways: number | 'full' };
  memory: { latencyCycles: number };
  controllers: Record<string, KindSettings>;
}

function settingsOf(
  { controllers }: Pick<MachineSettings, 'controllers'>,
  { name, span }: ControllerKind,
): KindSettings {
  return span && Object.hasOwn(controllers, name) ? controllers[name] : {};
}

/** It reads only the keys that the protocol has a use for. */
export function machineSizeOf(machine: MachineSettings, program: Program): MachineSize {
  const banked = program.kinds.filter(({ placement }) => placement === 'Banked');
  return {
    nodes: machine.nodes,
    clusters: hasClusters(program) ? machine.clusters : undefined,
    banks: Object.fromEntries(banked.map((kind) => [kind.name, settingsOf(machine, kind).banks])),
  };
}

export function cacheShape({
  cache,
  blockBytes,
}: Pick<MachineSettings, 'cache' | 'blockBytes'>): CacheShape {
  const frames = cache.bytes / blockBytes;
  const ways = cache.ways === 'full' ? frames : cache.ways;
  return { sets: frames / ways, ways };
}

/** Nothing for a kind that is no cache, or is an outer one that never evicts. */
function cacheOf(
  machine: MachineSettings,
  program: Program,
  kind: ControllerKind,
): MachineSettings['cache'] | undefined {
  if (kind.driver ? kind.store !== 'Cache' : !cachesEvict(program, kind)) return undefined;
  const [own, usual] = [settingsOf(machine, kind), kind.driver ? machine.cache : OUTER_CACHE];
  return { bytes: own.bytes ?? usual.bytes, ways: own.ways ?? usual.ways };
}

/** By kind. */
export function cacheShapesOf(
  machine: MachineSettings,
  { program, topology }: Layout,
): CacheShape[] {
  return program.kinds.map((kind) => {
    const cache = cacheOf(machine, program, kind);
    if (cache === undefined) return { sets: 1, ways: Infinity };
    const banks = kind.placement === 'Banked' ? topology.countOf(kind) : 1;
    return { ...cacheShape({ cache, blockBytes: machine.blockBytes }), banks };
  });
}

export interface KindTiming {
  occupancyCycles: number;
  latencyCycles: number;
}

/** `isHome` is apart from the kind, since under `Initial Home` one kind is both a cache and the memory. */
export function timingOf(
  machine: MachineSettings & { controller: { occupancyCycles: number } },
  kind: ControllerKind,
  isHome: boolean,
): KindTiming {
  const own = settingsOf(machine, kind);
  const cacheCycles = kind.store === 'Cache' && !kind.driver ? OUTER_CACHE.latencyCycles : 0;
  return {
    occupancyCycles: own.occupancyCycles ?? machine.controller.occupancyCycles,
    latencyCycles: own.latencyCycles ?? (isHome ? machine.memory.latencyCycles : cacheCycles),
  };
}

export function explainControllerKeys(
  machine: MachineSettings,
  program: Program,
  ignored: ExplainUnread,
): void {
  const declared = program.kinds.filter(({ span }) => span !== undefined);
  ignored(machine, `the protocol ${program.name} has no PerCluster controller`, 'clusters');
  for (const name of Object.keys(machine.controllers)) {
    const kind = declared.find((it) => it.name === name);
    const guess = didYouMean(
      name,
      declared.map((it) => it.name),
    );
    if (kind === undefined) {
      ignored(
        machine.controllers,
        `the protocol ${program.name} declares no Controller '${name}'${guess && `.${guess}`.slice(0, -1)}`,
        name,
      );
      continue;
    }
    const own = machine.controllers[name];
    ignored(
      own,
      kind.store === 'Cache' ? `${name} has no EVICT` : `${name} is not a Cache`,
      'bytes',
      'ways',
    );
    ignored(own, `${name} is not Banked`, 'banks');
    ignored(own, 'timing is atomic', 'occupancyCycles', 'latencyCycles');
  }
}

/** Sizes that the machine cannot be built with. */
export function* controllerConflicts(
  machine: MachineSettings,
  program: Program,
): Generator<{ path: KeyPath; message: string }> {
  const { nodes, clusters, blockBytes } = machine;
  if (hasClusters(program) && clusters > Math.max(nodes, DEFAULT_CLUSTERS))
    yield {
      path: ['machine', 'clusters'],
      message: `There cannot be ${clusters} clusters of ${plural(nodes, 'node')}.`,
    };
  for (const kind of program.kinds.filter(({ span }) => span !== undefined)) {
    const path = ['machine', 'controllers', kind.name];
    const { banks = nodes } = settingsOf(machine, kind);
    if (kind.placement === 'Banked' && nodes % banks !== 0)
      yield {
        path: [...path, 'banks'],
        message: `${banks} banks cannot be spread evenly over ${plural(nodes, 'node')}.`,
      };
    const cache = cacheOf(machine, program, kind);
    const message = cache && whyIndivisible({ cache, blockBytes });
    if (message) yield { path, message };
  }
}

export function whyIndivisible(
  machine: Pick<MachineSettings, 'cache' | 'blockBytes'>,
): string | undefined {
  const { cache, blockBytes } = machine;
  const { sets, ways } = cacheShape(machine);
  if (Number.isInteger(sets) && Number.isInteger(ways)) return undefined;
  const unit = cache.ways === 'full' ? 'blocks' : `sets of ${plural(ways, 'block')}`;
  return `A cache of ${formatSize(cache.bytes)} does not divide into ${unit} of ${blockBytes} bytes.`;
}
