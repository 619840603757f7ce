# Cachable queues on an I/O bus, whose bridge passes each invalidation on as a read of a "shadow" address.
machine:
  nodes: 2
  ni: { preset: cni512q, bus: io }
workload:
  kind: stream
  payloadBytes: 256
  messages: 600
expect:
  messaging.bus.io.shadowReads: { min: 1 }
