# An electromagnetic wave on a fixed graph. Try --set protocol=em3d-update, which sends new values unasked.
workload: { kind: em3d }
expect:
  workload.correct: true
