# A search for races: random references, caches of two blocks, and a network that reorders.
protocol: stache
seed: 1
machine:
  nodes: 4
  cache: { bytes: 128, ways: 1 }
  network: { reorder: 2 }
workload:
  kind: random
  references: 20000
  blocks: 6
