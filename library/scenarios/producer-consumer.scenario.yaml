# One producer and two consumers under Stache: a pattern that the Cosmos predictor learns in a few rounds.
protocol: stache
machine:
  nodes: 4
workload:
  kind: producer-consumer
  producer: 1
  consumers: [2, 3]
  rounds: 100
predictor:
  depth: 1
expect:
  predictor.overall.hitRate: { min: 0.9 }
