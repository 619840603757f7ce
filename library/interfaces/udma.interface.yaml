# Like Princeton's user-level DMA: the device moves each message to and from memory.
send: { transfer: dma }
receive: { transfer: dma }
