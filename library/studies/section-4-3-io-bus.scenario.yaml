# The round trip of a cachable queue against that of uncached FIFOs, on the I/O bus.
#
# None of the model's costs was fitted to this claim, so the result is a prediction.
machine:
  nodes: 2
  ni: { preset: cni512q, bus: io }
workload: { kind: round-trip }
sweep:
  workload.payloadBytes: [8, 64, 256]
  machine.ni.preset: [cni512q, ni2w]
baseline: { machine.ni.preset: cni512q }
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", section 4.3.1
  claim: cni512q's round trip is 100 to 377% better than ni2w's.
  ratios:
    messaging.roundTripNs:
      - [null, { min: 2, max: 4.77 }] # 8
      - [null, { min: 2, max: 4.77 }] # 64
      - [null, { min: 2, max: 4.77 }] # 256
