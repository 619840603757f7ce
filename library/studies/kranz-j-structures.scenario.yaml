# Jacobi relaxation, synchronised by barriers or by J-structures, in which a reader waits for each value.
machine: { preset: alewife }
workload:
  kind: code
  file: relaxation
  parameters: { jStructures: 1 }
sweep:
  machine.nodes: [1, 4, 16, 64]
  workload.parameters.jStructures: [0, 1]
baseline: { workload.parameters.jStructures: 0 }
published:
  source: Kranz et al., "Low-Cost Support for Fine-Grain Synchronization in Multiprocessors", Table 2
  claim: Barriers win on 1 and 4 nodes, and J-structures on 16 and 64.
  ratios:
    time.cycles: [[null, { min: 1 }], [null, { min: 1 }], [null, { max: 1 }], [null, 0.744]]
