# The machine of the Dir1SW paper: 32 nodes, 32-byte blocks, and 100 cycles for a message.
#
# Table 3 of Wood et al., "Mechanisms for Cooperative Shared Memory". The protocol `dir1sw` spends
# the table's other cycles itself, so controllers and memory add none.
nodes: 32
blockBytes: 32
cache: { bytes: 256KiB, ways: 4 }
memory: { latencyCycles: 0 }
controller: { occupancyCycles: 0 }
network: { latencyCycles: 100, localCycles: 10, occupancyCycles: 0 }
synchronisation: { barrierCycles: 100 }
