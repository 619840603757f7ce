# A J-structure's hazard: the writer finds no waiter, just before a reader joins the queue and sleeps.
#
# The cure: --set workload.parameters.locksQueue=1
machine: { preset: alewife, nodes: 2 }
workload:
  kind: code
  file: wait-queue
  parameters: { locksQueue: 0 }
expect:
  failure.kind: deadlock
