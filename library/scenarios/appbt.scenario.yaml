# A 3-D stencil. Each node reads the faces of its neighbours' sub-cubes: producer-consumer sharing.
workload: { kind: appbt }
expect:
  workload.correct: true
