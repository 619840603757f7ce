# How many outstanding misses (MSHRs) can a protocol engine keep up with?
#
# Run the sweep, or press Estimate in the editor and change the numbers.
machine:
  processor:
    model: windowed
    mshrs: 4
  controller:
    occupancyCycles: 10
workload: { kind: em3d, iterations: 2 }
sweep:
  machine.controller.occupancyCycles: [2, 10, 40]
  machine.processor.mshrs: [1, 2, 4, 8]
  seed: [1, 2, 3]
expect:
  workload.correct: true
