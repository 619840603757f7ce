# A race in the Vortex interface: a poll overtakes the clearing of its register, so a message is handled twice.
#
# To fix it: --set machine.ni.receive.confirmClear=true
machine:
  nodes: 2
  ni:
    preset: vortex
    # At these speeds secondLook would hide the race, though `teapot verify` would still find it.
    receive: { confirmClear: false, secondLook: false }
workload: { kind: stream, payloadBytes: 8, messages: 5, gapCycles: 3000 }
expect:
  failure.kind: lost-data
