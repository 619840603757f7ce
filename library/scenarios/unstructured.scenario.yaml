# Fluxes on a mesh. One array is migratory and then producer-consumer, so --set predictor.depth=2 predicts more.
workload: { kind: unstructured }
expect:
  workload.correct: true
