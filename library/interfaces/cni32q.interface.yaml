# Cachable queues of 32 blocks, whose home is the device's DRAM.
memoryCycles: 120
send: { transfer: queue, home: device, queueBlocks: 32 }
receive: { transfer: queue, home: device, queueBlocks: 32 }
