# Messages interrupt a busy receiver. The interrupt mask is cachable, so masking around a send is a cache hit.
machine:
  nodes: 2
  ni:
    receive: { notify: interrupt, interruptMask: cdr }
workload:
  kind: stream
  messages: 50
  gapCycles: 3000
expect:
  messaging.interrupts: 50
