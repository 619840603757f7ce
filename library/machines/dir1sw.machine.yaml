# The machine of the Dir1SW paper: 32 nodes, 32-byte blocks, and 100 cycles for a message.
#
# After Wood et al., "Mechanisms for Cooperative Shared Memory", Table 3. The handlers of the protocol
# `dir1sw` spend the table's other cycles, so the controllers and the memory add none here.
nodes: 32
blockBytes: 32
cache: { bytes: 256KiB, ways: 4 }
memory: { latencyCycles: 0 }
controller: { occupancyCycles: 0 }
network: { latencyCycles: 100, localCycles: 10, occupancyCycles: 0 }
synchronisation: { barrierCycles: 100 }
