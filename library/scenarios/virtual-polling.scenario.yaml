# The device needs no doorbell: it sees the write request, backs off, and reads the block.
machine:
  nodes: 2
  ni:
    send: { virtualPolling: true, backoffCycles: 100 }
workload:
  kind: round-trip
  payloadBytes: 8
expect:
  messaging.bus.transactions.uncachedStore: 0
