# Every node reads one variable. LimitLESS traps now and then, but is nearly as fast as a full map.
#
# Compare the protocol `directory` with the constants { Format: NoBroadcast }, which thrashes, and with
# { Format: FullMap }. With fewer Pointers, LimitLESS traps more often.
protocol: limitless
constants: { Pointers: 4 }
machine: { nodes: 64, blockBytes: 16, cache: { bytes: 64KiB } }
workload: { kind: read-mostly, blocks: 1, readsPerWrite: 50, rounds: 5 }
