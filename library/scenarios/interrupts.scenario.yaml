# Messages interrupt a busy receiver. The mask that guards each send is a cache hit in a CDR.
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
