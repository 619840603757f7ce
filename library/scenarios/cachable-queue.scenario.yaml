# A cachable queue with its optimisations off, so that its head and tail pointers miss for every message.
#
# Turn on lazyPointer and validBit, and run with --details, to see those misses go.
machine:
  nodes: 2
  ni:
    send: { queueBlocks: 32, lazyPointer: false, validBit: false }
workload:
  kind: local-queue
  payloadBytes: 32
  messages: 100
  gapCycles: 2000
expect:
  # Every message costs one miss each for the head, the tail and the data.
  messaging.bus.byPurpose.head.read: { min: 100 }
  messaging.bus.byPurpose.tail.read: { min: 100 }
  messaging.bus.byPurpose.data.read: { min: 100 }
