# The round trip through the best interface of the thesis. Try ni2w, udma or cni4 as the preset.
machine:
  nodes: 2
  ni:
    preset: cni32qm
workload:
  kind: round-trip
  payloadBytes: 64
expect:
  # Table 5.3 has 1,780 ns.
  messaging.roundTripNs: { min: 1500, max: 2100 }
