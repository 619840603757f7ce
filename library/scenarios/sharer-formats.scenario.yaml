# Six of 32 nodes read what one node writes, which overflows a directory entry's three pointers.
#
# Try each Format: FullMap, CoarseVector, Superset and Broadcast. In that order they send more and more
# invalidations for the same misses, as --details shows. With `readers: all`, NoBroadcast thrashes, because
# the readers displace one another.
protocol: directory
constants: { Format: CoarseVector, Pointers: 3, Region: 2 }
timing: atomic
machine: { nodes: 32, blockBytes: 16 }
workload: { kind: read-mostly, readers: [3, 6, 9, 12, 17, 20], readsPerWrite: 4, rounds: 20 }
