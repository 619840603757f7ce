# The device fetches each block of a message while the processor is writing the next.
machine:
  nodes: 2
  ni:
    send: { prefetch: true }
workload:
  kind: round-trip
  payloadBytes: 248
  messages: 100
expect:
  messaging.prefetchedBlocks: 600 # all but the last of 4 blocks, in 200 messages
