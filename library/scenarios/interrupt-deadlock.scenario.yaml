# A deadlock on Alewife: a load's reply waits behind a message, whose interrupt waits for the load.
#
# To fix it: --set machine.messageUnit.highAvailability=true
machine:
  preset: alewife
  nodes: 2
  messageUnit: { highAvailability: false }
workload:
  kind: script
  steps:
    - { node: 0, send: 4, to: 1 }
    - { node: 1, read: 0x0 }
    - { node: 1, receive: 1 }
expect:
  failure.kind: deadlock
