# Stache's messages travel through a network interface. Try the preset ni2w, and compare the miss latency.
protocol: stache
machine:
  nodes: 4
  ni: { preset: cni32qm }
workload:
  kind: producer-consumer
  rounds: 20
expect:
  messaging.delivered: 624 # 4 for each of 8 blocks in each round, less the first invalidation's 2
