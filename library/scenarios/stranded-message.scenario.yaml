# A race in the Vortex interface: a message that arrives just before its register is cleared is never handled.
#
# To fix it: --set machine.ni.receive.secondLook=true
# `teapot verify` shows the order of events.
machine:
  nodes: 2
  ni:
    preset: vortex
    receive: { secondLook: false }
workload: { kind: stream, payloadBytes: 8, messages: 2, gapCycles: 600 }
expect:
  failure.kind: deadlock
