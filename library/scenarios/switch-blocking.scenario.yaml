# Two ways for the four threads of Alewife's Sparcle processor to wait for a miss.
#
# Switch-spinning visits every thread in turn. Switch-blocking skips the threads that are still waiting, but
# each switch costs more. Switch-blocking gains on a slow network, and loses on Alewife's own.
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
