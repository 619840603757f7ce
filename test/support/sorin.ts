/** Inputs from Sorin et al., "Analytic Evaluation of Shared-Memory Systems with ILP Processors", Tables 1 and 3 to 5. */

/**
 * Reads and writes are served by: local memory, a remote cache for a local home, remote memory,
 * the remote home's cache, and a third node's. Upgrades and writebacks are local, or remote.
 */
export const APPLICATIONS = {
  erlebacher: {
    ...{ gapCycles: 39, gapVariation: 10.9, overlap: [0.65, 0.17, 0.09, 0.08, 0, 0.01] },
    ...{ reads: [0.49, 0, 0.09, 0.04, 0.01], upgrades: [0.23, 0.01] },
    ...{ writes: [0.13, 0, 0, 0, 0], writebacks: [0.32, 0] },
  },
  fft: {
    ...{ gapCycles: 63.9, gapVariation: 12.8, overlap: [0.53, 0.47] },
    ...{ reads: [0.3, 0, 0.2, 0.04, 0], upgrades: [0.14, 0] },
    ...{ writes: [0.32, 0, 0, 0, 0], writebacks: [0.42, 0] },
  },
  radix: {
    ...{ gapCycles: 80.9, gapVariation: 2, overlap: [0.99, 0.01] },
    ...{ reads: [0.29, 0.01, 0, 0.01, 0], upgrades: [0.01, 0] },
    ...{ writes: [0.1, 0, 0.58, 0, 0], writebacks: [0.1, 0.57] },
  },
};

/** The paper gives no visit counts. These, and two switches to a crossing, are ours. */
const CROSSINGS = [0, 2, 2, 2, 3];
const CROSSING_CYCLES = 2 * 8;

export function sorinsModel(name, { mshrs = 8, directoryCycles }) {
  const { reads, upgrades, writes, writebacks, ...gaps } = APPLICATIONS[name];
  const transaction = (role) => (probability, kind) => {
    const [crossings, isLocal] = [CROSSINGS[kind], kind < 2];
    const visits = [
      { resource: 'bus', isLocal: true, count: 2, serviceCycles: (4 + 12) / 2 },
      { resource: 'bus', isLocal: false, count: crossings, serviceCycles: (4 + 12) / 2 },
      { resource: 'ni', isLocal: true, count: Math.min(2, crossings), serviceCycles: 8 },
      { resource: 'ni', isLocal: false, count: Math.max(0, 2 * crossings - 2), serviceCycles: 8 },
      { resource: 'memory', isLocal, count: 1, serviceCycles: 40 },
    ];
    // A separate directory works beside the memory, and only for misses that leave their node.
    if (directoryCycles && crossings > 0) {
      visits[4].isBackground = true;
      visits.push({ resource: 'directory', isLocal, count: 1, serviceCycles: directoryCycles });
    }
    return { probability, role, fixedCycles: 4 + crossings * CROSSING_CYCLES, visits };
  };
  const byHome = ([local, remote]) => [local, 0, remote];
  return {
    ...{ nodes: 16, mshrs, ...gaps },
    resources: Object.entries({ bus: 1, ni: 2, memory: 4, directory: 4 }).map(([name, copies]) => ({
      name,
      copies,
    })),
    transactions: [
      ...reads.map(transaction('synchronous')),
      ...[writes, byHome(upgrades)].flatMap((it) => it.map(transaction('asynchronous'))),
      ...byHome(writebacks).map(transaction('forked')),
    ],
  };
}
