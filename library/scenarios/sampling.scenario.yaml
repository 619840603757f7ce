# Measures a tenth of a run, in samples, and rebuilds the caches from a record of the rest.
workload: { kind: moldyn }
warming:
  skipReferences: 18000
  sampleReferences: 2000
expect:
  workload.correct: true
  warming.method: record
