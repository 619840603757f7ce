# Gravity through an octree. The tree is rebuilt each step, so its cells' sharing changes, and is hard to predict.
workload: { kind: barnes }
expect:
  workload.correct: true
