/** The mean-value model of Sorin et al., for nodes that all behave alike. Times are in cycles. */

/** A kind of queue, of which each node has `copies`. */
export interface Resource {
  name: string;
  copies: number;
  /**
   * The chance that two misses in flight visit the same other node: two of one node's, and those
   * of two nodes. By default they are spread evenly.
   */
  affinity?: { own: number; others: number };
}

/** A transaction's mean visits to one kind of queue, at its own node or elsewhere. */
export interface Visit {
  resource: string;
  isLocal: boolean;
  count: number;
  serviceCycles: number;
  /** Off the critical path, it loads the queue but nobody waits for it. */
  isBackground?: boolean;
  /** The transaction waits for its turn, but not for its own service. */
  isPipelined?: boolean;
}

export interface Transaction {
  /** For each miss. Those that hold an MSHR sum to 1. */
  probability: number;
  /** The processor waits for the first; the second only holds an MSHR; the last does neither. */
  role: 'synchronous' | 'asynchronous' | 'forked';
  fixedCycles: number;
  visits: Visit[];
}

export interface Model {
  nodes: number;
  mshrs: number;
  /** The mean and the coefficient of variation of the unstalled time between misses. */
  gapCycles: number;
  gapVariation: number;
  /** The share of stalls with one synchronous miss outstanding, with two, and so on. */
  overlap: readonly number[];
  resources: readonly Resource[];
  transactions: readonly Transaction[];
}

export interface Solution {
  /** Between one node's misses, stalls included. */
  cyclesPerMiss: number;
  utilisation: Record<string, number>;
  hasConverged: boolean;
}

const TOLERANCE = 1e-5;
const MAX_ITERATIONS = 2000;
const MAX_ALTERNATIONS = 50;
const DAMPING = 0.3;

export function solve(model: Model): Solution {
  const { mshrs, gapCycles, resources, transactions } = model;
  let hasConverged = true;
  const throughputOf = (customers: number, gap: number, roles: Transaction['role'][]): number => {
    const network = closedNetwork(model, customers, gap, roles);
    hasConverged &&= network.hasConverged;
    return network.throughput;
  };

  /** Each submodel stretches the other's gap by its own stalls. */
  function blockedOnReads(customers: number): number {
    let unstalledByMshrs = 1;
    for (let round = 0; round < MAX_ALTERNATIONS; round++) {
      const gap = gapCycles / unstalledByMshrs;
      const byReads = throughputOf(customers, gap, ['synchronous']);
      const stretched = gapCycles / Math.min(1, byReads * gap);
      const byMshrs = throughputOf(mshrs, stretched, ['asynchronous']);
      if (Math.abs(byMshrs - byReads) < 100 * TOLERANCE * byReads) return byReads;
      unstalledByMshrs = Math.min(1, byMshrs * stretched);
    }
    hasConverged = false;
    return throughputOf(customers, gapCycles / unstalledByMshrs, ['synchronous']);
  }

  const throughput = stallFrequencies(model).reduce((sum, frequency, at) => {
    if (frequency === 0) return sum;
    const rate =
      at + 1 < mshrs
        ? blockedOnReads(at + 1)
        : throughputOf(mshrs, gapCycles, ['synchronous', 'asynchronous']);
    return sum + frequency * rate;
  }, 0);
  const demands = resources.map(({ name, copies }) => {
    const visits = transactions.flatMap(({ probability, visits }) =>
      visits.map((it) => (it.resource === name ? probability * it.count * it.serviceCycles : 0)),
    );
    return visits.reduce((sum, it) => sum + it, 0) / copies;
  });
  const cyclesPerMiss = Math.max(1 / throughput, ...demands);
  return {
    cyclesPerMiss,
    utilisation: Object.fromEntries(
      resources.map((it, at) => [it.name, demands[at] / cyclesPerMiss]),
    ),
    hasConverged,
  };
}

/** A stall with more misses than there are MSHRs becomes several. */
function stallFrequencies({ overlap, mshrs }: Model): number[] {
  const stalls = overlap.length > 0 ? overlap : [1];
  const counts = new Array<number>(Math.min(mshrs, stalls.length)).fill(0);
  stalls.forEach(
    (share, at) => (counts[Math.min(at, mshrs - 1)] += share * Math.max(1, (at + 1) / mshrs)),
  );
  const total = counts.reduce((sum, it) => sum + it, 0);
  return counts.map((it) => it / total);
}

interface Stream extends Visit {
  queue: number;
  /** Its visits for each miss, and whether the customer makes them itself. */
  rate: number;
  isTravelled: boolean;
}

/** So many customers to each node, which make the transactions of these roles and fork the others. */
function closedNetwork(
  { nodes, gapVariation, resources, transactions }: Model,
  customers: number,
  gap: number,
  roles: readonly Transaction['role'][],
): { throughput: number; hasConverged: boolean } {
  const travelled = transactions.filter((it) => roles.includes(it.role));
  const fixedCycles = travelled.reduce((sum, it) => sum + it.probability * it.fixedCycles, 0);
  const streams = transactions.flatMap(({ probability, role, visits }) =>
    visits.map((it): Stream => ({
      ...it,
      queue: 2 * resources.findIndex(({ name }) => name === it.resource) + Number(!it.isLocal),
      rate: probability * it.count,
      isTravelled: roles.includes(role) && !it.isBackground,
    })),
  );
  const busiest = Math.max(
    gap,
    ...resources.map(({ copies }, at) =>
      streams.reduce(
        (sum, it) => sum + (it.queue >> 1 === at ? (it.rate * it.serviceCycles) / copies : 0),
        0,
      ),
    ),
  );
  const waits = new Float64Array(2 * resources.length);
  const [own, all] = [waits.slice(), waits.slice()];
  let [round, atProcessor] = [Infinity, gap];
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    let away = fixedCycles;
    for (const it of streams)
      if (it.isTravelled)
        away += it.rate * (waits[it.queue] + (it.isPipelined ? 0 : it.serviceCycles));
    const before = round;
    round = Math.max(atProcessor + away, customers * busiest);
    if (Math.abs(round - before) <= TOLERANCE * round && iteration > 2)
      return { throughput: customers / round, hasConverged: true };

    // The work that one customer leaves in a queue: all of what waits, and half of what is being served.
    own.fill(0);
    all.fill(0);
    for (const { queue, rate, serviceCycles, isTravelled } of streams) {
      const work = (rate * (waits[queue] + serviceCycles / 2) * serviceCycles) / round;
      own[queue] += work * (customers - Number(isTravelled));
      all[queue] += work * customers;
    }
    resources.forEach(({ copies, affinity }, at) => {
      const [local, remote] = [2 * at, 2 * at + 1];
      const even = 1 / Math.max(1, nodes - 1);
      const fromOthers = all[remote] * (nodes - 1) * (affinity?.others ?? (1 - even) * even);
      const atHome = (own[local] + all[remote]) / copies;
      const elsewhere = (own[remote] * (affinity?.own ?? even) + all[local] + fromOthers) / copies;
      waits[local] += DAMPING * (atHome - waits[local]);
      waits[remote] += DAMPING * (elsewhere - waits[remote]);
    });
    const ahead =
      ((customers - 1) *
        (atProcessor * gap + gap * (residualLife(gap, gapVariation, away) - gap))) /
      round;
    atProcessor += DAMPING * (gap + Math.max(0, ahead) - atProcessor);
  }
  return { throughput: customers / round, hasConverged: false };
}

/**
 * What is left of the gap in progress when a miss returns. One that returns at once finds a whole
 * gap, and one that is away for long arrives at random; between them we weight by the time away.
 */
function residualLife(gap: number, variation: number, away: number): number {
  const atRandom = (gap * (1 + variation ** 2)) / 2;
  return away === 0 ? gap : (away * atRandom + atRandom * gap) / (away + atRandom);
}
