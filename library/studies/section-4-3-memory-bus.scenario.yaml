# The round trip of a cachable queue against that of cachable device registers, on the memory bus.
#
# None of the model's costs was fitted to this claim, so the result is a prediction.
machine: { nodes: 2 }
workload: { kind: round-trip }
sweep:
  workload.payloadBytes: [8, 64, 256]
  machine.ni.preset: [cni32qm, cni4]
baseline: { machine.ni.preset: cni32qm }
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", section 4.3.1
  claim: cni32qm's round trip is 20 to 60% better than cni4's.
  ratios:
    messaging.roundTripNs:
      - [null, { min: 1.2, max: 1.6 }] # 8
      - [null, { min: 1.2, max: 1.6 }] # 64
      - [null, { min: 1.2, max: 1.6 }] # 256
