# Typhoon-0: the access tags, the network interface and the protocol processor are three separate devices.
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
    dispatchMessage: 159
    readMessage: 40
    directory: 20
    sendHeader: 52
    sendData: 293
    receiveData: 261
    changeTag: 12 # assumed
    resume: 32
    fetch: 31
    fetchUpgrade: 10 # assumed
