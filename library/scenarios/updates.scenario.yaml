# Eight writes for each read. Updating saves the readers their misses, and costs far more traffic.
#
# Compare the protocols fullmap, which invalidates, and competitive, which stops updating an unread copy.
protocol: update
machine: { nodes: 8, blockBytes: 16 }
workload:
  kind: script
  steps:
    - repeat: 50
      steps:
        - read: 0
        - barrier
        - { node: 0, repeat: 8, steps: [write: 0] }
        - barrier
