/** By topic, a sentence in Markdown on each of a design's built-in names. Hovers show these, and docs/built-ins.md is made from them. */
export const DESIGN_TOPICS: Record<string, Record<string, string>> = {
  "The driver's routines, which the machine calls": {
    Start: 'The software calls this once, before any other of the driver’s routines.',
    CanSend: 'The software asks this until there is room for a packet, and then calls `Send`.',
    Send: 'The software gives the driver a packet to send.',
    CanReceive: 'The software polls with this, and calls `Receive` when it is true.',
    Receive: 'The software takes the next packet from the driver.',
    BeginReceiving: 'The software calls this before the first `Receive` after an empty poll.',
    Mask: 'The software calls this before each message that it sends.',
    Unmask: 'The software calls this after each message that it has sent.',
    IsAbsorbing:
      'Whether the device is putting arrivals away by itself, so that a blocked sender need not poll.',
  },
  'Procedures and functions': {
    Await: 'Waits until the condition holds. If it loads, it polls.',
    Fence: 'Later accesses wait until every earlier one is visible to all.',
    Flush: 'The driver waits until its stores to registers have reached the device.',
    Spend: 'Takes so many cycles.',
    Load: 'A load whose bus transactions are counted under a purpose.',
    Store: 'A store whose bus transactions are counted under a purpose.',
    Swap: 'Atomically stores a word, and gives the old one.',
    FetchAndAdd: 'Atomically adds to a word, and gives the old value.',
    CompareAndSwap:
      'Atomically stores `desired` if the word is `expected`, and gives the old value.',
    Dma: 'The device copies a value to or from memory, and keeps no copy of the blocks.',
    CopyWords:
      'Copies `count` words from one array to another. In a `Shared` array they wrap round its end.',
    PublishWords:
      'As `CopyWords` to a `Shared` array, but the first word is seen last, under any memory model.',
    DmaWords: 'As `CopyWords`, by DMA.',
    PeekWords: 'As `CopyWords` from a `Shared` array, but it costs nothing.',
    Evict: 'Gives up the cached blocks that hold a place.',
    Erase: 'Zeroes the blocks that hold a place, everywhere and with no transaction.',
    IsReplaced:
      'Whether other work takes a block just now: by `replacementRate` in a run, and both ways in the checker.',
    OverwriteBlocks:
      'Whether this process’s stores replace whole blocks, which then need not be fetched.',
    KeepWords: 'In an `On Evict`: how many of the block’s first words are worth writing back.',
    Transmit: 'Puts a packet into the network. A process waits for room first.',
    CanTransmit: 'Whether the network has room for a packet.',
    Accept: 'Takes the oldest packet that has arrived. A process waits for one first.',
    Arrivals: 'How many packets wait in the device’s incoming buffers.',
    Arrival: 'A packet that has arrived, from 0 for the oldest. It stays in its buffer.',
    Discard: 'Frees the buffer of a packet that has arrived.',
    Interrupt:
      'Interrupts the processor. If a design ever does, its driver sleeps when a poll is empty.',
    BitAnd: 'The bits that are set in both.',
    BitOr: 'The bits that are set in either.',
    BitXor: 'The bits that are set in just one.',
    Length: 'A packet’s words, with its header.',
    ProcessOf: 'The process that a packet is for.',
    Note: 'Tells the results and the debugger of an event.',
    Lose: 'Fails the run or the check as `lost-data`.',
  },
  'Types and constants': {
    PACKET:
      'Two words of header, and then the payload. Bit 0 of the first word is the design’s own.',
    PROCESS: 'One of the node’s processes, from 0.',
    HOME: 'Where a structure’s blocks go when no cache holds them.',
    Memory: 'The node’s main memory.',
    Device: 'The device’s own memory.',
    PURPOSE: 'What the results count a bus transaction under.',
    For_Poll: 'Looking for a message, or for room.',
    For_Head: 'A queue’s head.',
    For_Tail: 'A queue’s tail.',
    For_Data: 'A message’s own words.',
    For_Control: 'Any other signal.',
    NOTE: 'An event for `Note`.',
    Entry_Added: 'One more packet waits in this direction’s queue.',
    Entry_Removed: 'One packet fewer waits in this direction’s queue.',
    Queue_Full: 'For the debugger’s breakpoint of that name.',
    Queue_Wrapped: 'For the debugger’s breakpoint of that name.',
    Block_Prefetched: 'Counts in `messaging.prefetchedBlocks`.',
    Block_Refetched: 'Counts in `messaging.refetchedBlocks`.',
    BlockWords: 'How many 32-bit words a block has. In the model checker, 4.',
    PacketWords: 'The words of the largest packet, with its header. In the model checker, 4.',
    HeaderWords: 'The words of a packet’s header, which is 2.',
    Processes: 'The value of `machine.ni.processes`. In the model checker, 1.',
    MemoryCycles: 'The value of `machine.ni.memoryCycles`.',
  },
};

export const DESIGN_HELP = new Map(
  Object.values(DESIGN_TOPICS).flatMap((topic) => Object.entries(topic)),
);
