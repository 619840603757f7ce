# A Vortex hazard: a message that arrives just before the dispatch register is cleared is never handled.
#
# The cure: --set machine.ni.receive.secondLook=true. `teapot verify` shows the order of events.
machine:
  nodes: 2
  ni:
    preset: vortex
    receive: { secondLook: false }
workload: { kind: stream, payloadBytes: 8, messages: 2, gapCycles: 600 }
expect:
  failure.kind: deadlock
