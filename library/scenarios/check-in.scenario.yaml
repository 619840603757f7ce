# A block migrates under Dir1SW. Each node checks the block out and back in, so the directory never traps.
#
# Remove the two operations, and each move of the block traps twice. Then try the protocol dir1sw-plus.
protocol: dir1sw
machine: { preset: dir1sw, nodes: 8 }
workload:
  kind: script
  steps:
    - repeat: 20
      steps:
        - lock: turn
          steps:
            - { operation: CHECK_OUT_X, address: 0 }
            - read: 0
            - write: 0
            - { operation: CHECK_IN, address: 0 }
expect:
  total.traps: 0
