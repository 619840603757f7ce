# Jacobi relaxation, synchronised by barriers or by J-structures, in which a reader waits for each value.
#
# The more nodes there are, the more J-structures gain over barriers.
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
