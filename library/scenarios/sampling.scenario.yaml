# A sampled run: a tenth is simulated in detail, and a record of the skipped references warms the caches.
workload: { kind: moldyn }
warming:
  skipReferences: 18000
  sampleReferences: 2000
expect:
  workload.correct: true
  warming.method: record
