# The Typhoon-0 prototype: workstations on Myrinet, each with a Vortex board that checks access tags.
#
# After Reinhardt, "Mechanisms for Distributed Shared Memory". `stepCycles` gives the cost of each step of a
# miss: the microseconds of Reinhardt's Table 4.1, converted to cycles of the 50 MHz bus.
# The number of nodes and the barrier's cost are assumed.
nodes: 16
clockMHz: 50
blockBytes: 32
cache: { bytes: 64MiB }
memory: { latencyCycles: 0 }
network: { latencyCycles: 629, occupancyCycles: 0 }
pages: {}
snooper: { cacheBytes: 256KiB, missCycles: 21 }
synchronisation: { barrierCycles: 3000, lockCycles: 1500 }
controller:
  occupancyCycles: 0
  priority: faults
  stepCycles:
    detectMiss: 12
    detectUpgrade: 9
    dispatchFault: 26
    faultState: 35
    send: 57
    dispatchMessage: 26
    readMessage: 106
    directory: 36
    sendHeader: 92
    sendData: 136
    keepCopy: 35 # "write data to memory" and "change tag to ReadOnly", which a write miss skips
    carryData: 532
    receiveData: 99
    changeTag: 42
    resume: 65
    fetch: 21
    fetchUpgrade: 9
