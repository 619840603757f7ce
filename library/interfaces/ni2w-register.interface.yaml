# The two-word interface ni2w, moved inside the processor, where an access takes one cycle.
bus: register
send: { transfer: uncached }
receive: { transfer: uncached }
