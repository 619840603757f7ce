# User-level DMA, like Princeton's: the device moves each message to and from memory.
send: { transfer: dma }
receive: { transfer: dma }
