# Why a CDR needs its handshake: one that clears when read loses data if the block is replaced.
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
