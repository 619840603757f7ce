# An interface like the AP3000's: the processor moves a block at a time, through a buffer of its own.
send: { transfer: block-buffer }
receive: { transfer: block-buffer }
