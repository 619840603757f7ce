# Molecular dynamics. Coordinates have producer-consumer sharing, and forces migrate under locks.
# Try --set protocol=stache-speculative.
workload: { kind: moldyn }
expect:
  workload.correct: true
