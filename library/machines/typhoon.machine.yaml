# Typhoon: the protocol processor, the access tags and the network interface are all on one device.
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
    dispatchFault: 6
    faultState: 16
    send: 13
    dispatchMessage: 6
    readMessage: 3
    directory: 20
    sendHeader: 17
    sendData: 48
    receiveData: 12
    changeTag: 2 # assumed
    resume: 10
    fetch: 31
    fetchUpgrade: 10 # assumed
