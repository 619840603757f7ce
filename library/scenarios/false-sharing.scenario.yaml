# Four nodes that share no word, but fight over one block.
protocol: fullmap
machine:
  nodes: 4
workload:
  kind: false-sharing
  blocks: 1
  rounds: 200
expect:
  total.invalidations: { min: 1 }
