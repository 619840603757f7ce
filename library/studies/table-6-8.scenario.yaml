# How much the Cosmos predictor gains from keeping a separate history for each sender.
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
  history:
    by block: {}
    by sender: { predictor.perSender: true }
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", Table 6.8
  claim: A history for each sender helps modestly, and most in barnes and dsmc.
  values:
    predictor.overall.hitRate:
      - [[0.84, 0.71], [0.85, 0.87], [0.85, 0.88], [0.85, 0.87]] # appbt
      - [[0.62, 0.67], [0.69, 0.77], [0.69, 0.76], [0.68, 0.78]] # barnes
      - [[0.84, 0.92], [0.86, 0.93], [0.93, 0.94], [0.93, 0.94]] # dsmc
      - [[0.86, 0.87], [0.86, 0.87], [0.85, 0.88], [0.84, 0.89]] # moldyn
      - [[0.74, 0.73], [0.88, 0.85], [0.89, 0.87], [0.92, 0.92]] # unstructured
