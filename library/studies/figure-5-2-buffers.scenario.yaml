# How much two bursty applications slow down when the interface has only two flow-control buffers.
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
  interface:
    ni2w: { machine.ni.preset: ni2w }
    udma:
      machine.ni: { preset: udma, send: { dmaMinBytes: 96 }, receive: { dmaMinBytes: 96 } }
    block-buffer: { machine.ni.preset: block-buffer }
  machine.ni.flowControlBuffers: [2, 4096]
baseline: { machine.ni.flowControlBuffers: 4096 }
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", section 5.4.2.1
  claim: From two buffers to no limit, em3d gets 29 to 40% faster, and spsolve 78 to 101%.
  ratios:
    time.cycles:
      - [{ min: 1.29, max: 1.4 }, null] # em3d, ni2w
      - [{ min: 1.29, max: 1.4 }, null] # em3d, udma
      - [{ min: 1.29, max: 1.4 }, null] # em3d, block-buffer
      - [{ min: 1.78, max: 2.01 }, null] # spsolve, ni2w
      - [{ min: 1.78, max: 2.01 }, null] # spsolve, udma
      - [{ min: 1.78, max: 2.01 }, null] # spsolve, block-buffer
