import type { AnalysesResult } from '../analyses/analyses';
import type { MissCauses } from '../analyses/misses';
import { count, hitRate, percent, table } from '../display/figures';
import { type Figure, figureRows, type Rows, withShares } from '../display/rows';

export const CAUSES: Record<keyof MissCauses, string> = {
  cold: 'cold',
  capacity: 'capacity or conflict',
  trueSharing: 'true sharing',
  falseSharing: 'false sharing',
  directoryEviction: 'directory eviction',
  other: 'other',
};

/** Tables, each under its heading row, for the terminal and for the results page. Some may be empty. */
export function analysisTables(
  result: AnalysesResult,
): Record<'controllers' | 'causes' | 'costs' | 'invalidations' | 'hotBlocks', Rows> {
  const {
    missesByCause,
    invalidations,
    traffic,
    busCyclesPerReference: cycles,
    storage,
    hotBlocks = [],
  } = result;
  const causes = Object.keys(CAUSES) as (keyof MissCauses)[];
  // Agarwal et al. give each kind of miss a fixed cost, whatever a directory protocol sends for it.
  const caveat = traffic?.toHomeBytes === undefined ? '' : ', ignoring messages';
  const costs: Figure[] = [
    ['Traffic, bytes', traffic?.bytes],
    ['Row operations', traffic?.rowOperations],
    ['Column operations', traffic?.columnOperations],
    ['Directory evictions', invalidations?.directoryEvictions],
    [`Pipelined bus cycles per reference${caveat}`, cycles?.pipelined, (it) => it.toFixed(4)],
    ['Bits in a directory entry', storage?.entryBits || undefined],
    ['Directory storage, over memory', storage?.overhead || undefined, percent],
    ['Directory transistors, each node', storage?.transistors],
  ];
  const hotRows = hotBlocks.map((it) => [
    it.structure === undefined ? it.block : `${it.block} in ${it.structure}[]`,
    it.pattern,
    ...[it.misses, it.nodes, it.writers].map(count),
  ]);
  return {
    controllers: controllerRows(result),
    causes: withShares(
      ['Cause of miss', 'Misses'],
      missesByCause ? causes.map((it) => [CAUSES[it], missesByCause[it]]) : [],
    ),
    costs: figureRows('Cost', costs),
    invalidations: withShares(
      ['Copies invalidated', 'Requests'],
      invalidations?.distribution.map((it, at) => [String(at), it]) ?? [],
    ),
    hotBlocks:
      hotRows.length > 0
        ? [['Hottest block', 'Pattern', 'Misses', 'Nodes', 'Writers'], ...hotRows]
        : [],
  };
}

function controllerRows({ controllers }: AnalysesResult): Rows {
  if (controllers === undefined) return [];
  return [
    ['Controller', 'Instances', 'Hits', 'Misses', 'Evictions', 'Messages sent', 'Bytes sent'],
    ...Object.entries(controllers).map(([name, it]) => [
      name,
      ...[it.instances, it.hits, it.misses, it.evictions, it.messagesSent, it.bytesSent].map(count),
    ]),
  ];
}

/** For an application: a line on each array, and whether its answer is right. */
export function workloadLines({ workload }: AnalysesResult): string[] {
  const arrays = Object.entries(workload?.structures ?? {}).map(
    ([name, { pattern, misses, predictor }]) =>
      `${name}[]: ${pattern}${predictor?.messages ? `, ${hitRate(predictor)} predicted` : ''}, ${count(misses)} ${misses === 1 ? 'miss' : 'misses'}`,
  );
  const verdict = workload?.correct
    ? "The answer equals the sequential run's."
    : `The answer is wrong: ${workload?.mismatch}`;
  return workload?.correct === undefined ? arrays : [...arrays, verdict];
}

export function analysesReport(result: AnalysesResult): string[][] {
  const { controllers, causes, costs, invalidations, hotBlocks } = analysisTables(result);
  return [controllers, causes, costs, invalidations, hotBlocks]
    .filter((it) => it.length > 0)
    .map((it) => table(it, it === hotBlocks ? 2 : 1));
}
