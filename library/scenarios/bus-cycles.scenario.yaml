# One producer and its consumers, for comparing protocols by their bus cycles per reference.
#
# The measure is from Agarwal et al., "An Evaluation of Directory Schemes for Cache Coherence". Run with
# --details to see it. From the fewest cycles to the most, the protocols are:
#   dragon
#   directory, with the constants { Format: Broadcast, Pointers: 0 }, which is Dir0B
#   wti
#   directory, with the constants { Format: NoBroadcast, Pointers: 1 }, which is Dir1NB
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
