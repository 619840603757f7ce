# Four threads on each Sparcle. Switch-blocking spares the visits to contexts that still wait, but
# each switch costs more. It gains on a slow network, and loses on Alewife's own.
machine:
  preset: alewife
  nodes: 4
  network: { hopCycles: 40 }
  processor: { threads: 4, onMiss: switch-block }
workload: { kind: spsolve }
sweep:
  machine.network.hopCycles: [1, 40]
  machine.processor.onMiss: [switch-spin, switch-block]
expect:
  workload.correct: true
