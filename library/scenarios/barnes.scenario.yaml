# An N-body simulation. Its octree is rebuilt at each step, so the sharing changes and is hard to predict.
workload: { kind: barnes }
expect:
  workload.correct: true
