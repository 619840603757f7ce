# A gas simulation. Particles move between nodes through buffers, each with one writer and one reader.
workload: { kind: dsmc }
expect:
  workload.correct: true
