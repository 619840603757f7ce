# Stale data on Alewife: the processor fetches a block again between DMA's invalidation and its write.
#
# To fix it: --set machine.messageUnit.dmaInterlock=true
machine:
  preset: alewife
  nodes: 2
  messageUnit: { dmaInterlock: false }
workload:
  kind: code
  file: block-copy
  form: messages
  parameters: { looksEarly: 1 }
expect:
  failure.kind: stale-data
