# Five predictors guess the next coherence message, side by side in one run of a mesh computation.

workload: { kind: unstructured, size: 1024, iterations: 10 }
predictor:
  kind: cosmos
  rivals:
    last: { kind: last }
    msp: { kind: msp }
    vmsp: { kind: vmsp }
    own: { kind: code, file: two-level, depth: 2 }
expect:
  workload.correct: true
