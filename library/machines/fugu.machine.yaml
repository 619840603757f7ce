# Fugu: Alewife for multiprogramming, with a TLB, a check of each packet's process, and a second network.
#
# After Michelson, "Design and Optimization of Fugu's User Communication Unit".
nodes: 16
clockMHz: 33
protocol: limitless
constants: { Pointers: 5 }
blockBytes: 16 # assumed
cache: { bytes: 64KiB, hitCycles: 2, writeHitCycles: 3, swapHitCycles: 4 }
memory: { bytes: 4MiB, latencyCycles: 8 } # the latency is assumed
controller: { occupancyCycles: 3 } # assumed
# 30 ns for a hop, and about 60 MB/s on a link.
network: { topology: mesh, hopCycles: 1, flitBytes: 2, flitCycles: 1 }
tlb: {}
messageUnit: { groupCheck: true, secondNetworkCycles: 500 } # the latency is assumed
