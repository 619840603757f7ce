# Four threads on each Sparcle. Switch-blocking spares the visits to contexts that still wait.
machine:
  preset: alewife
  nodes: 4
  memory: { latencyCycles: 200 }
  processor: { threads: 4, onMiss: switch-block }
workload: { kind: em3d, size: 1024, iterations: 6 }
sweep:
  machine.processor.onMiss: [stall, switch-spin, switch-block]
expect:
  workload.correct: true
