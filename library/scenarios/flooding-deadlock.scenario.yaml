# An Alewife hazard: two nodes that only send fill each other's queues.
#
# The cure: --set machine.messageUnit.overflowRecovery=true
machine:
  preset: alewife
  nodes: 2
  messageUnit: { overflowRecovery: false }
workload:
  kind: script
  steps:
    - maskInterrupts: true
    - repeat: 40
      steps:
        - { send: 28, toOffset: 1 }
    - receive: 40
expect:
  failure.kind: deadlock
