# Four cachable device registers hold one message. Status and control are uncached.
send: { transfer: cdr }
receive: { transfer: cdr, cachedStatus: false }
