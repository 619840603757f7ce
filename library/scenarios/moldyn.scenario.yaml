# Molecules. The coordinates are producer-consumer, and the forces migrate through critical sections.
# Try --set protocol=stache-speculative.
workload: { kind: moldyn }
expect:
  workload.correct: true
