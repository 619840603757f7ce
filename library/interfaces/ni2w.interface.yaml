# An interface like the CM-5's: the processor moves two words at a time, by uncached loads and stores.
send: { transfer: uncached }
receive: { transfer: uncached }
