# The miss rate of a whole run, and of sampled runs that warm their caches in two different ways.
workload: { kind: moldyn }
sweep:
  warming:
    execute: { warming: { skipReferences: 18000, sampleReferences: 2000, method: execute } }
    record: { warming: { skipReferences: 18000, sampleReferences: 2000, method: record } }
    none: {}
fields: [total.missRate]
baseline: { warming: execute }
published:
  source: Barr, "Accelerating Multiprocessor Simulation"
  claim: A record of addresses warms the caches as well as executing every access does.
