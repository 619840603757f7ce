# Every node reads one variable, under a full map, LimitLESS, and a directory limited to four pointers.
machine: { nodes: 64, blockBytes: 16, cache: { bytes: 64KiB } }
workload: { kind: read-mostly, blocks: 1, readsPerWrite: 50, rounds: 5 }
sweep:
  directory:
    full map: { protocol: limitless, constants.Pointers: 64 }
    LimitLESS4: { protocol: limitless, constants.Pointers: 4 }
    LimitLESS1: { protocol: limitless, constants.Pointers: 1 }
    Dir4NB: { protocol: directory, constants: { Format: NoBroadcast, Pointers: 4 } }
fields: [time.cycles]
baseline: { directory: full map }
published:
  source: Chaiken, Kubiatowicz and Agarwal, "LimitLESS Directories", section 5.2
  claim: Such a variable cripples Dir4NB, while LimitLESS stays near the full map.
