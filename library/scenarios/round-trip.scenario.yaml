# A message's round trip through the interface cni32qm. Try ni2w, udma or cni4 as the preset.
#
# cni32qm is the fastest in Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks".
machine:
  nodes: 2
  ni:
    preset: cni32qm
workload:
  kind: round-trip
  payloadBytes: 64
expect:
  # Mukherjee's Table 5.3 gives 1,780 ns.
  messaging.roundTripNs: { min: 1500, max: 2100 }
