# Cachable queues of 512 blocks, whose home is the device's DRAM.
memoryCycles: 120
send: { transfer: queue, home: device, queueBlocks: 512 }
receive: { transfer: queue, home: device, queueBlocks: 512 }
