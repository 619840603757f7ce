# A deadlock on Alewife: two nodes that send without receiving fill each other's queues.
#
# To fix it: --set machine.messageUnit.overflowRecovery=true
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
