# Typhoon-0's interface: uncached queues, and a cachable register on the Vortex board that announces messages.
send: { transfer: uncached }
receive: { transfer: uncached, notify: dispatch }
