# Typhoon-1: the access tags and the network interface share a device, beside a commodity protocol processor.
#
# After Reinhardt, "Mechanisms for Distributed Shared Memory", §3.4. `stepCycles` gives the cost of each step
# of a miss. The costs are copied from Reinhardt's Table 3.1, except those marked "assumed".
nodes: 32
clockMHz: 200
blockBytes: 32
# A node's memory is its cache of remote blocks.
cache: { bytes: 256MiB }
memory: { latencyCycles: 0 }
network: { latencyCycles: 100, occupancyCycles: 0, windowMessages: 4 }
pages: {}
synchronisation: { barrierCycles: 100 }
controller:
  occupancyCycles: 0
  priority: faults
  stepCycles:
    detectMiss: 10
    detectUpgrade: 10 # assumed
    dispatchFault: 101
    faultState: 18
    send: 45
    dispatchMessage: 78
    readMessage: 7
    directory: 20
    sendHeader: 38
    sendData: 122
    receiveData: 20
    changeTag: 12 # assumed
    resume: 32
    fetch: 31
    fetchUpgrade: 10 # assumed
