# Six of 32 nodes read what one writes, which just overflows three pointers.
#
# Try each Format: FullMap, CoarseVector, Superset, Broadcast. They send ever more invalidations, for
# the same misses. With readers: all, NoBroadcast collapses, because readers displace one another.
protocol: directory
constants: { Format: CoarseVector, Pointers: 3, Region: 2 }
timing: atomic
machine: { nodes: 32, blockBytes: 16 }
workload: { kind: read-mostly, readers: [3, 6, 9, 12, 17, 20], readsPerWrite: 4, rounds: 20 }
