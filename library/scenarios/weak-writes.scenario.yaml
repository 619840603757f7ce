# Each node writes its own word of the same blocks, with barriers between the rounds.
#
# Under the protocol stache, the blocks bounce between the writers. stache-buffered hides that latency, and
# lcm lets all the nodes write at once.
protocol: stache-buffered
machine: { nodes: 8 }
workload:
  kind: script
  steps:
    - repeat: 10
      steps:
        - repeat: 4
          steps:
            - { repeat: 8, strideBytes: 64, steps: [{ write: 0, nodeStrideBytes: 4 }] }
        - barrier
        - read: 4
        - barrier
