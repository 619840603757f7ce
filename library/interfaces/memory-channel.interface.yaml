# An interface like Memory Channel's, which sends through a block buffer and receives into a queue in memory.
send: { transfer: block-buffer }
receive: { transfer: queue, home: memory, cacheBlocks: 0 }
