# Copying 256 bytes to another node on Alewife: by loads, by loads that are prefetched, or in one message.
machine: { preset: alewife, nodes: 2 }
workload:
  kind: code
  file: block-copy
  form: messages
sweep:
  workload.form: [shared, messages]
  workload.parameters.prefetches: [0, 1]
expect:
  workload.correct: true
