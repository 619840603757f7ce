# A cachable device register: idle polls stay in the cache, and reuse takes a handshake.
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
  # For each message, one miss after it arrives and one after it is cleared.
  messaging.bus.byPurpose.poll.read: 40
