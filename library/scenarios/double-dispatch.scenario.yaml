# A Vortex hazard: a poll that passes the clear of the dispatch register handles one message twice.
#
# The cure: --set machine.ni.receive.confirmClear=true.
machine:
  nodes: 2
  ni:
    preset: vortex
    # At these speeds the second look would hide the race, though `teapot verify` still finds it.
    receive: { confirmClear: false, secondLook: false }
workload: { kind: stream, payloadBytes: 8, messages: 5, gapCycles: 3000 }
expect:
  failure.kind: lost-data
