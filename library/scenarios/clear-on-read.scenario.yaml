# A cachable device register that clears when read, with no handshake, loses data if its block is evicted.
machine:
  nodes: 2
  ni:
    receive: { transfer: cdr, reuse: clear-on-read }
    replacementRate: 0.05
workload:
  kind: stream
  payloadBytes: 32
  messages: 200
expect:
  failure.kind: lost-data
