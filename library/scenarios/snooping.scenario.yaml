# Four caches on one bus. Try msi, moesi and dragon, and watch the transactions change.
protocol: mesi
machine:
  nodes: 4
workload:
  kind: producer-consumer
  consumers: [1, 2, 3]
expect:
  bus.transactions.read: 2408 # 8 first writes, then 3 readers × 8 blocks × 100 rounds
