# A block migrates under Dir1SW. Checked out and in, it never traps.
#
# Take the two operations out, and each move traps twice. Then try the protocol dir1sw-plus.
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
