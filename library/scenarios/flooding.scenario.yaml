# Every node sends before it receives. Messages are returned, and blocked senders drain to memory.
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
