# The same two-word window, inside the processor and reached in one cycle.
bus: register
send: { transfer: uncached }
receive: { transfer: uncached }
