# A sparse triangular solve, level by level. With --set workload.form=messages it sends a small message down each edge.
workload: { kind: spsolve }
expect:
  workload.correct: true
