# An interface like StarT-JR's: cachable queues in memory, and a device with no cache.
send: { transfer: queue, home: memory, cacheBlocks: 0 }
receive: { transfer: queue, home: memory, cacheBlocks: 0 }
