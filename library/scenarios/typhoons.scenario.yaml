# One application on Tempest's four machines. The more of a machine is on one device, the faster it is.
machine: { preset: typhoon, nodes: 8 }
workload: { kind: em3d, size: 1024, iterations: 6 }
sweep:
  machine.preset: [s-coma, typhoon, typhoon-1, typhoon-0]
expect:
  workload.correct: true
