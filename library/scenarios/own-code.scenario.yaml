# A workload written as ordinary TypeScript. `teapot new histogram` gives you a copy to change.
machine: { nodes: 8 }
workload:
  kind: code
  file: histogram
  parameters: { bins: 64, rounds: 10 }
expect:
  workload.correct: true
  workload.structures.bins.pattern: migratory
