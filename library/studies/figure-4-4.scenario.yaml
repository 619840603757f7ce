# Seven applications on an uncached interface, and on two coherent ones.
#
# The problem sizes are those of Mukherjee's Table 4.3, except that barnes (16K there) and dsmc (48,600 there)
# are smaller. The runs have fewer iterations than the originals.
machine:
  blockBytes: 128
  ni: { blockBytes: 64 }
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
  machine.ni.preset: [ni2w, cni4, cni32qm]
baseline: { machine.ni.preset: ni2w }
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", section 4.4.1
  claim: cni4 is 16 to 38% faster than ni2w, and cni32qm 21 to 190%.
  ratios:
    time.cycles:
      - [null, 0.725, { min: 0.345, max: 0.826 }] # appbt
      - [null, 0.862, { min: 0.345, max: 0.826 }] # barnes
      - [null, { min: 0.725, max: 0.862 }, { min: 0.345, max: 0.826 }] # dsmc
      - [null, { min: 0.725, max: 0.862 }, { min: 0.345, max: 0.826 }] # em3d
      - [null, 0.781, { min: 0.345, max: 0.826 }] # moldyn
      - [null, { min: 0.725, max: 0.862 }, { min: 0.345, max: 0.826 }] # spsolve
      - [null, 0.806, { min: 0.345, max: 0.826 }] # unstructured
