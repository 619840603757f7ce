# A Multicube of 4 by 4 nodes, sharing at random. Try the protocol aquarius, or 64 nodes.
protocol: multicube
machine: { nodes: 16 }
workload: { kind: random, blocks: 64, references: 500, writeFraction: 0.2 }
