# The share of coherence messages that the Cosmos predictor gets right, by the depth of its history.
#
# The iterations are those of Mukherjee's Table 6.3. The problem sizes are those of Table 4.3, except that
# barnes (16K there) and dsmc (48,600 there) are smaller. The sweep takes minutes.
machine: { blockBytes: 128 }
workload: { kind: moldyn, placement: round-robin }
sweep:
  application:
    appbt: { workload: { kind: appbt, size: 24, iterations: 30, placement: round-robin } }
    barnes: { workload: { kind: barnes, size: 1024, iterations: 19, placement: round-robin } }
    dsmc:
      {
        workload:
          { kind: dsmc, size: 8192, iterations: 320, placement: round-robin, sharedBuffers: true },
      }
    moldyn: { workload: { kind: moldyn, size: 2048, iterations: 40, placement: round-robin } }
    unstructured:
      { workload: { kind: unstructured, size: 9428, iterations: 10, placement: round-robin } }
  predictor.depth: [1, 2, 3, 4]
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", Table 6.4
  claim: Cosmos predicts 62 to 93% of messages, and more at caches than at directories.
  values:
    predictor.cache.hitRate:
      - [0.91, 0.9, 0.89, 0.89] # appbt
      - [0.8, 0.81, 0.79, 0.78] # barnes
      - [0.94, 0.95, 0.94, 0.94] # dsmc
      - [0.92, 0.91, 0.9, 0.9] # moldyn
      - [0.85, 0.9, 0.9, 0.96] # unstructured
    predictor.directory.hitRate:
      - [0.77, 0.79, 0.8, 0.8] # appbt
      - [0.42, 0.56, 0.57, 0.56] # barnes
      - [0.73, 0.77, 0.92, 0.92] # dsmc
      - [0.79, 0.8, 0.79, 0.77] # moldyn
      - [0.65, 0.86, 0.88, 0.88] # unstructured
    predictor.overall.hitRate:
      - [0.84, 0.85, 0.85, 0.85] # appbt
      - [0.62, 0.69, 0.69, 0.68] # barnes
      - [0.84, 0.86, 0.93, 0.93] # dsmc
      - [0.86, 0.86, 0.85, 0.84] # moldyn
      - [0.74, 0.88, 0.89, 0.92] # unstructured
