# Three processes on each node, with queues of their own in one device cache.
machine:
  nodes: 2
  ni: { processes: 3 }
workload:
  kind: stream
  messages: 100
expect:
  messaging.delivered: 300
