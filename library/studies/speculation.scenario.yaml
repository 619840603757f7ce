# Acting on a general predictor, against fixed rules for migratory blocks and for self-invalidation.
workload: { kind: moldyn }
sweep:
  workload.kind: [appbt, dsmc, moldyn, unstructured]
  protocol: [stache, stache-speculative, stache-migratory, stache-self-invalidating]
fields: [time.cycles]
baseline: { protocol: stache }
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", section 6.7
  claim: A general predictor could subsume the directed optimisations. The thesis did not time it.
