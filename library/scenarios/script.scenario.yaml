# A script: reads, writes, a barrier, a lock and a loop, with expectations on the result.
protocol: stache
machine:
  nodes: 4
workload:
  kind: script
  steps:
    - { node: 1, write: 0x40, value: 7 }
    - barrier
    - { node: [2, 3], read: 0x40, expect: 7 }
    - barrier
    - node: 1..3
      lock: table
      steps:
        - repeat: 4
          strideBytes: 64
          steps:
            - read: 0x100
            - computeCycles: 50
            - write: 0x100
expect:
  nodes[2].readMisses: 5
  total.writes: 13
