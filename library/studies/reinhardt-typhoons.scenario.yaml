# One application on Simple COMA and on three Typhoon machines, from the most integrated to the least.
machine: { preset: typhoon, nodes: 8 }
workload: { kind: em3d, size: 1024, iterations: 6 }
sweep:
  machine.preset: [s-coma, typhoon, typhoon-1, typhoon-0]
baseline: { machine.preset: typhoon }
published:
  source: Reinhardt, "Mechanisms for Distributed Shared Memory", section 3.4.2
  claim: The more of a machine is on one device, the faster it is.
  ratios:
    time.cycles: [{ max: 1 }, null, { min: 1, max: 2.22 }, { min: 1, max: 4.27 }]
