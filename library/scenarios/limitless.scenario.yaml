# One variable that everybody reads. LimitLESS traps now and then, and stays near a full map.
#
# Compare protocol: directory with constants: { Format: NoBroadcast }, which thrashes, and with
# { Format: FullMap }. Fewer Pointers trap more.
protocol: limitless
constants: { Pointers: 4 }
machine: { nodes: 64, blockBytes: 16, cache: { bytes: 64KiB } }
workload: { kind: read-mostly, blocks: 1, readsPerWrite: 50, rounds: 5 }
