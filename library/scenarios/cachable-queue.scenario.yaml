# A cachable queue with no optimisations. Turn each on, and watch head and tail leave the bus.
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
  # One miss each for the head, the tail and the message, every time.
  messaging.bus.byPurpose.head.read: { min: 100 }
  messaging.bus.byPurpose.tail.read: { min: 100 }
  messaging.bus.byPurpose.data.read: { min: 100 }
