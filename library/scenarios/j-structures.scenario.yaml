# A relaxation that waits at barriers, or for each value. The more nodes, the more that gains.
machine: { preset: alewife }
workload:
  kind: code
  file: relaxation
  parameters: { jStructures: 1 }
sweep:
  machine.nodes: [1, 4, 16, 64]
  workload.parameters.jStructures: [0, 1]
expect:
  workload.correct: true
