# Cachable queues in memory, and a device that caches 32 blocks of each. This is the default.
send: { transfer: queue, home: memory, cacheBlocks: 32 }
receive: { transfer: queue, home: memory, cacheBlocks: 32 }
