# A full map against three ways to cope with more sharers than a directory entry has pointers.
protocol: directory
constants: { Pointers: 3, Region: 2 }
timing: atomic
machine: { nodes: 32, blockBytes: 16 }
workload: { kind: read-mostly, readers: [3, 6, 9, 12, 17, 20], readsPerWrite: 4, rounds: 20 }
sweep:
  constants.Format: [FullMap, CoarseVector, NoBroadcast, Broadcast]
baseline: { constants.Format: FullMap }
published:
  source: Gupta, Weber and Mowry, "Reducing Memory and Traffic Requirements for Scalable Directory-Based Cache Coherence Schemes", for LocusRoute
  claim: A coarse vector stays near the full map, where broadcast invalidates four times as much.
  ratios:
    messages.byType.INVALIDATE: [null, 1.44, 1.48, 4.04]
