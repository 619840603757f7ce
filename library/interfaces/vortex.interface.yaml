# Typhoon-0's: uncached queues, and Vortex's cachable dispatch register to tell of messages.
send: { transfer: uncached }
receive: { transfer: uncached, notify: dispatch }
