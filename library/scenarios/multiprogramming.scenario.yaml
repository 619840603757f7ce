# Three processes run on each node. Each has its own queues, but all share the device's cache.
machine:
  nodes: 2
  ni: { processes: 3 }
workload:
  kind: stream
  messages: 100
expect:
  messaging.delivered: 300
