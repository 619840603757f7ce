# Each node writes its own word of the same blocks, with a barrier after each sweep.
#
# Under stache the blocks bounce between writers. stache-buffered hides that time, and lcm lets all write at once.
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
