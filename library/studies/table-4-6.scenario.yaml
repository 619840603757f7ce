# The share of arriving messages that a processor must buffer in memory while its own sends are blocked.
#
# The problem sizes are those of Mukherjee's Table 4.3. The runs have fewer iterations than the originals.
machine:
  blockBytes: 128
  ni: { blockBytes: 64 }
workload: { kind: em3d, form: messages, iterations: 1 }
predictor: { enabled: false }
sweep:
  application:
    em3d: { workload: { kind: em3d, size: 16384, iterations: 3, form: messages } }
    spsolve: { workload: { kind: spsolve, size: 3720, iterations: 1, form: messages } }
  machine.ni.preset: [ni2w, cni4, cni32q, cni512q, cni32qm]
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", Table 4.6
  claim: Bursts make em3d and spsolve buffer many messages, unless the interface has a large queue.
  values:
    messaging.bufferedRate:
      - [0.29, 0.14, 0.21, 0, 0] # em3d
      - [0.55, 0.53, 0.32, 0, 0] # spsolve
