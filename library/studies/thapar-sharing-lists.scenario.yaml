# How a write's latency grows with the number of readers, in two linked-list directories and in DASH.
protocol: sci
machine: { nodes: 16 }
workload: { kind: producer-consumer, consumers: 1..15, blocks: 1, rounds: 10 }
sweep:
  protocol: [dash, sdd, sci]
  workload.consumers: [1..4, 1..8, 1..12]
fields: [latency.upgrade.max]
published:
  source: James et al., "Scalable Coherent Interface", and Thapar and Delagi, "Stanford Distributed-Directory Protocol"
  claim: Invalidating a list takes time in proportion to its length.
