# An interface in the processor's registers against a coherent interface, with two flow-control buffers.
#
# The problem sizes are those of Mukherjee's Table 4.3. The runs have fewer iterations than the originals.
machine:
  blockBytes: 128
  ni: { blockBytes: 64, flowControlBuffers: 2 }
workload: { kind: em3d, form: messages, iterations: 1 }
predictor: { enabled: false }
sweep:
  application:
    em3d: { workload: { kind: em3d, size: 16384, iterations: 3, form: messages } }
    spsolve: { workload: { kind: spsolve, size: 3720, iterations: 1, form: messages } }
  machine.ni.preset: [cni32qm, ni2w-register]
baseline: { machine.ni.preset: cni32qm }
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", section 5.4.3
  claim: With two buffers, cni32qm beats the registers by 18% on spsolve, and ties on em3d.
  ratios:
    time.cycles:
      - [null, 1] # em3d
      - [null, 1.18] # spsolve
