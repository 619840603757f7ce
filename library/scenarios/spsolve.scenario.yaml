# A sparse triangular solve, level by level. With --set workload.form=messages, each edge is a small message.
workload: { kind: spsolve }
expect:
  workload.correct: true
