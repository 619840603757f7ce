# Bursts overflow the device's cache into memory, with no help from the processor.
machine:
  nodes: 2
  ni:
    receive: { cacheBypass: true, deadMessageElimination: true }
workload:
  kind: burst
  messages: 40
  workCycles: 1000
expect:
  messaging.buffered: 0
  messaging.bypassedBlocks: { min: 1 }
  messaging.eliminatedBlocks: { min: 1 }
