# The round trip through each of the seven network interfaces in Mukherjee's thesis.
#
# The model's software costs were fitted to the published figures for ni2w and cni32qm, and the cost of
# starting a DMA to those for udma. The other rows are predictions.
machine: { nodes: 2 }
workload: { kind: round-trip }
sweep:
  machine.ni.preset: [ni2w, udma, block-buffer, cni0qm, memory-channel, cni512q, cni32qm]
  workload.payloadBytes: [8, 64, 256]
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", Table 5.3
  claim: cni32qm has the shortest round trip at every size.
  values:
    messaging.roundTripNs:
      - [2410, 5250, 15110] # ni2w
      - [4480, 5830, 10100] # udma
      - [1950, 2480, 4470] # block-buffer
      - [1540, 2380, 5040] # cni0qm
      - [1550, 2420, 4890] # memory-channel
      - [1560, 2220, 4170] # cni512q
      - [1290, 1780, 3420] # cni32qm
