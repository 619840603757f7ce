# Two nodes try a compare-and-swap on a word that holds 0. The first succeeds, and the second sees its value.
protocol: stache-cas
timing: atomic
machine: { nodes: 4 }
workload:
  kind: script
  steps:
    - read: 8
    - { node: 1, operation: COMPARE_AND_SWAP, address: 8, arguments: [0, 11], expect: 0 }
    - { node: 2, operation: COMPARE_AND_SWAP, address: 8, arguments: [0, 22], expect: 11 }
    - { read: 8, expect: 11 }
