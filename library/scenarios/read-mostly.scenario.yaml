# A table that every node reads, and one node now and then rewrites.
protocol: fullmap
machine:
  nodes: 16
workload:
  kind: read-mostly
  rounds: 20
  readsPerWrite: 10
expect:
  # Only the first read after each write misses.
  nodes[1].readMisses: 160 # 8 blocks × 20 rounds
