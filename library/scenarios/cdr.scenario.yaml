# A cachable device register (CDR): idle polls hit in the cache, but reusing the register takes a handshake.
machine:
  nodes: 2
  ni:
    send: { transfer: cdr }
    receive: { transfer: cdr }
workload:
  kind: stream
  payloadBytes: 32
  messages: 20
  gapCycles: 5000
expect:
  messaging.polls: { min: 5000 }
  # Polling misses twice per message: once after the message arrives, and once after the CDR is cleared.
  messaging.bus.byPurpose.poll.read: 40
