# Cachable queues behind an I/O bridge, which turns invalidations into reads of shadow addresses.
machine:
  nodes: 2
  ni: { preset: cni512q, bus: io }
workload:
  kind: stream
  payloadBytes: 256
  messages: 600
expect:
  messaging.bus.io.shadowReads: { min: 1 }
