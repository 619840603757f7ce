# Fluid flow on a mesh. One array is migratory and producer-consumer by turns.
#
# A longer history helps the predictor with such a pattern: try --set predictor.depth=2.
workload: { kind: unstructured }
expect:
  workload.correct: true
