# Three ways to move a message through a FIFO, with so many flow-control buffers that none runs short.
#
# The problem sizes are those of Mukherjee's Table 4.3, except that barnes (16K there) and dsmc (48,600 there)
# are smaller. The runs have fewer iterations than the originals.
machine:
  blockBytes: 128
  ni: { blockBytes: 64, flowControlBuffers: 4096 }
workload: { kind: em3d, form: messages, iterations: 1 }
predictor: { enabled: false }
sweep:
  application:
    appbt: { workload: { kind: appbt, size: 24, iterations: 2 } }
    barnes: { workload: { kind: barnes, size: 512, iterations: 2 } }
    dsmc: { workload: { kind: dsmc, size: 8192, iterations: 5, form: messages } }
    em3d: { workload: { kind: em3d, size: 16384, iterations: 3, form: messages } }
    moldyn: { workload: { kind: moldyn, size: 2048, iterations: 3, form: messages } }
    spsolve: { workload: { kind: spsolve, size: 3720, iterations: 1, form: messages } }
    unstructured: { workload: { kind: unstructured, size: 9428, iterations: 2, form: messages } }
  interface:
    ni2w: { machine.ni.preset: ni2w }
    udma:
      machine.ni: { preset: udma, send: { dmaMinBytes: 96 }, receive: { dmaMinBytes: 96 } }
    block-buffer: { machine.ni.preset: block-buffer }
baseline: { interface: udma }
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", section 5.4.2.1
  claim: udma is 0 to 15% faster than ni2w, and block-buffer 11 to 44% faster than udma.
  ratios:
    time.cycles:
      - [{ min: 1, max: 1.15 }, null, { min: 0.694, max: 0.901 }] # appbt
      - [{ min: 1, max: 1.15 }, null, { min: 0.694, max: 0.901 }] # barnes
      - [{ min: 1, max: 1.15 }, null, { min: 0.694, max: 0.901 }] # dsmc
      - [{ min: 1, max: 1.15 }, null, { min: 0.694, max: 0.901 }] # em3d
      - [{ min: 1, max: 1.15 }, null, { min: 0.694, max: 0.901 }] # moldyn
      - [{ min: 1, max: 1.15 }, null, { min: 0.694, max: 0.901 }] # spsolve
      - [{ min: 1, max: 1.15 }, null, { min: 0.694, max: 0.901 }] # unstructured
