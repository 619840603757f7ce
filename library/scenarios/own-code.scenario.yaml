# A workload that is ordinary code. `teapot new histogram` gives you a copy of it to change.
machine: { nodes: 8 }
workload:
  kind: code
  file: histogram
  parameters: { bins: 64, rounds: 10 }
expect:
  workload.correct: true
  workload.structures.bins.pattern: migratory
