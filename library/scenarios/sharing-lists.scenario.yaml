# A write that invalidates 15 readers. In a list it takes time for each; DASH sends them all at once.
#
# Compare the upgrade and write-miss latencies of sci, sdd and dash.
protocol: sci
machine: { nodes: 16 }
workload: { kind: producer-consumer, consumers: 1..15, blocks: 1, rounds: 10 }
