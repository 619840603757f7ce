# How much the Cosmos predictor gains from a filter, which lets a prediction survive a few wrong guesses.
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
  predictor.depth: [1, 2]
  filter:
    none: {}
    one: { predictor.filter: 1 }
    two: { predictor.filter: 2 }
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", Table 6.5
  claim: A filter adds up to 4 points at depth 1, and less at depth 2.
  values:
    predictor.overall.hitRate:
      - [[0.84, 0.85, 0.85], [0.85, 0.85, 0.86]] # appbt
      - [[0.62, 0.66, 0.66], [0.69, 0.71, 0.71]] # barnes
      - [[0.84, 0.86, 0.86], [0.86, 0.88, 0.88]] # dsmc
      - [[0.86, 0.86, 0.86], [0.86, 0.86, 0.86]] # moldyn
      - [[0.74, 0.78, 0.78], [0.88, 0.89, 0.89]] # unstructured
