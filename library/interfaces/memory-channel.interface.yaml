# Like Memory Channel's: it sends through a block buffer, and receives into a queue in memory.
send: { transfer: block-buffer }
receive: { transfer: queue, home: memory, cacheBlocks: 0 }
