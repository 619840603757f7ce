# One application on Simple COMA and three Typhoons. The more integrated the hardware, the faster the run.
machine: { preset: typhoon, nodes: 8 }
workload: { kind: em3d, size: 1024, iterations: 6 }
sweep:
  machine.preset: [s-coma, typhoon, typhoon-1, typhoon-0]
expect:
  workload.correct: true
