# A directory with one entry for each cache line of the machine, under random sharing.
#
# Try other values of machine.directory.ways and entries. Or try the protocols tagged, superassociative,
# pointer-cache, and tag-cache (with wideEntries: 16). With --details, the table "Cause of miss" shows what
# the directory's evictions cost.
protocol: sparse
timing: atomic
machine:
  nodes: 8
  pageBytes: 64
  cache: { bytes: 4KiB, ways: 4 }
  directory: { entries: 64, ways: 4 }
workload: { kind: random, blocks: 600, references: 5000, writeFraction: 0.05 }
