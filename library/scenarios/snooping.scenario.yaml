# Four caches snoop one bus. Try the protocols msi, moesi and dragon, and compare transactions with --details.
protocol: mesi
machine:
  nodes: 4
workload:
  kind: producer-consumer
  consumers: [1, 2, 3]
expect:
  bus.transactions.read: 2408 # 8 first writes, then 3 readers × 8 blocks × 100 rounds
