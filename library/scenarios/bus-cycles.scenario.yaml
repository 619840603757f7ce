# Producers and consumers, for Agarwal et al.'s measure: bus cycles per reference.
#
# From least to most: dragon; directory with { Format: Broadcast, Pointers: 0 }, which is Dir0B; wti;
# and directory with { Format: NoBroadcast, Pointers: 1 }.
protocol: dragon
timing: atomic
machine: { nodes: 4, blockBytes: 16 }
workload:
  kind: script
  steps:
    - repeat: 50
      steps:
        - { node: 0, write: 0 }
        - { repeat: 10, steps: [read: 0, { write: 0x1000, nodeStrideBytes: 16 }] }
