# A write invalidates 15 readers. A sharing list takes them one at a time, and DASH all at once.
#
# Run the protocols sci, sdd and dash with --details, and compare their upgrade and write-miss latencies.
protocol: sci
machine: { nodes: 16 }
workload: { kind: producer-consumer, consumers: 1..15, blocks: 1, rounds: 10 }
