# Particles of a gas. Those that leave a node's cells pass through buffers, with one writer and one reader each.
workload: { kind: dsmc }
expect:
  workload.correct: true
