# Parallel loops with compiler-directed coherence. Each node reads a constant table, and rewrites its own row.
#
# The protocol `indiscriminate` fetches both again in every loop. `fast-selective` keeps the table, whose reads
# are marked `unchanged`. `version-control` keeps the row too, since the node wrote the newest version itself.
protocol: version-control
machine: { nodes: 4, blockBytes: 4 }
workload:
  kind: script
  steps:
    - repeat: 10
      steps:
        - repeat: 16
          strideBytes: 4
          steps:
            - { read: 0x1000, unchanged: true }
            - { read: 0x2000, nodeStrideBytes: 64 }
            - { write: 0x2000, nodeStrideBytes: 64 }
        - { barrier: true, written: [{ address: 0x2000, bytes: 256 }] }
expect:
  total.readMisses: 128 # Each of the 4 nodes misses once on each of its 32 words.
