# A processor model that overlaps misses, against two simpler models that block on each miss.
workload: { kind: em3d, iterations: 2 }
sweep:
  machine.processor.model: [windowed, sped-up, blocking]
baseline: { machine.processor.model: windowed }
published:
  source: Durbhakula, Pai and Adve, "Improving the Accuracy vs. Speed Tradeoff for Simulating Shared-Memory Multiprocessors with ILP Processors", Figure 5, for the mean of its programs
  claim: A faster blocking processor cannot stand in for one that overlaps misses.
  ratios:
    time.cycles: [null, 1.455, 2.368]
