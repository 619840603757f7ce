# A wave on a fixed graph. Try --set protocol=em3d-update, which sends new values before they are asked for.
workload: { kind: em3d }
expect:
  workload.correct: true
