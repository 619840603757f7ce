# Switch-spinning against switch-blocking: two ways for a multithreaded processor to wait for a miss.
machine:
  preset: alewife
  nodes: 4
  processor: { threads: 4, onMiss: switch-block }
workload: { kind: spsolve, iterations: 1 }
sweep:
  machine.network.hopCycles: [1, 40]
  machine.processor.onMiss: [switch-spin, switch-block]
baseline: { machine.processor.onMiss: switch-spin }
published:
  source: Gopinath and Narasimhan, "Performance of Switch Blocking on Multithreaded Architectures"
  claim: Switch-blocking saves 6 to 8%, but loses where retries are rare.
  ratios:
    time.cycles: [[null, { min: 1 }], [null, { min: 0.92, max: 0.94 }]]
