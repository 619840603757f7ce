# Every node sends all its messages before it receives any, which floods the interfaces.
#
# A full interface returns messages to their senders. A blocked sender moves its own arrivals to memory.
machine:
  nodes: 4
  ni: { preset: ni2w }
workload:
  kind: all-to-all
  messages: 50
expect:
  messaging.delivered: 600
  messaging.returned: { min: 1 }
  messaging.buffered: { min: 1 }
