# How much memory the Cosmos predictor's tables take.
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
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", Table 6.7
  claim: Up to depth 3, the tables cost under 22% of the memory, except in barnes.
  values:
    predictor.memory.ratio:
      - [1.2, 1.4, 1.9, 2.6] # appbt
      - [3.8, 6.9, 9.3, 10.9] # barnes
      - [0.8, 0.4, 0.3, 0.3] # dsmc
      - [0.8, 1.1, 1.6, 2.0] # moldyn
      - [1.7, 2.1, 2.8, 3.4] # unstructured
    predictor.memory.overheadPercent:
      - [5.4, 9.6, 16.4, 26.5] # appbt
      - [13.5, 35.4, 63.0, 91.8] # barnes
      - [3.9, 5.1, 6.7, 8.9] # dsmc
      - [4.0, 8.3, 14.9, 21.6] # moldyn
      - [6.8, 12.8, 21.9, 33.0] # unstructured
