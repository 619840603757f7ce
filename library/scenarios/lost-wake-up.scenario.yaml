# A lost wake-up: a J-structure's writer finds no waiter, just before a reader joins the queue and sleeps.
#
# A J-structure is an array whose readers wait until an element has been written.
# To fix the race: --set workload.parameters.locksQueue=1
machine: { preset: alewife, nodes: 2 }
workload:
  kind: code
  file: wait-queue
  parameters: { locksQueue: 0 }
expect:
  failure.kind: deadlock
