# How much faster seven applications run on 16 nodes than on one.
#
# The problem sizes are those of Mukherjee's Table 4.3, except that barnes (16K there) and dsmc (48,600 there)
# are smaller. The runs have fewer iterations than the originals.
machine:
  blockBytes: 128
  ni: { blockBytes: 64, preset: cni32qm }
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
  machine.nodes: [1, 16]
baseline: { machine.nodes: 16 }
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", section 4.4.2
  claim: The speed-up is 4.5 to 13.9, except for spsolve's 1.2.
  ratios:
    time.cycles:
      - [{ min: 4.5, max: 13.9 }, null] # appbt
      - [{ min: 4.5, max: 13.9 }, null] # barnes
      - [{ min: 4.5, max: 13.9 }, null] # dsmc
      - [{ min: 4.5, max: 13.9 }, null] # em3d
      - [{ min: 4.5, max: 13.9 }, null] # moldyn
      - [1.2, null] # spsolve
      - [{ min: 4.5, max: 13.9 }, null] # unstructured
