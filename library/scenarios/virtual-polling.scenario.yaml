# Virtual polling needs no doorbell: the device snoops the processor's write, waits, and reads the block.
machine:
  nodes: 2
  ni:
    send: { virtualPolling: true, backoffCycles: 100 }
workload:
  kind: round-trip
  payloadBytes: 8
expect:
  messaging.bus.transactions.uncachedStore: 0
