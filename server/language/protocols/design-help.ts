/** By topic, a sentence in Markdown on each of a design's built-in names. Hovers show these, and docs/built-ins.md is made from them. */
export const DESIGN_TOPICS: Record<string, Record<string, string>> = {
  "The driver's routines, which the machine calls": {
    Start:
      '`Procedure Start` is optional. The messaging software calls it once, before any other routine of the driver. It can offer empty buffers to the device, for example.',
    CanSend:
      '`Function CanSend(packet : PACKET) : BOOL` says whether there is room for the packet. The messaging software calls it until it returns true, and then calls `Send`.',
    Send: '`Procedure Send(packet : PACKET)` hands a packet to the device. The messaging software calls it after `CanSend` has returned true.',
    CanReceive:
      '`Function CanReceive(process : PROCESS) : BOOL` says whether a packet is waiting for the process. The messaging software calls it for each poll.',
    Receive:
      '`Procedure Receive(Var packet : PACKET; process : PROCESS)` must set `packet` to the next packet. The messaging software calls it after `CanReceive` has returned true.',
    BeginReceiving:
      '`Procedure BeginReceiving` is optional. The messaging software calls it before the first `Receive` that follows an empty poll.',
    Mask: '`Procedure Mask` is optional. The messaging software calls it before sending each message, so that the driver can mask interrupts.',
    Unmask:
      '`Procedure Unmask` is optional. The messaging software calls it after sending each message, so that the driver can unmask interrupts.',
    IsAbsorbing:
      '`Function IsAbsorbing : BOOL` is optional, and runs on the device. It says whether the device is storing arriving packets without the driver’s help. While it is true, a blocked sender does not poll.',
  },
  'Procedures and functions': {
    Await:
      'Waits until the condition holds. A condition that loads is polled, which costs nothing while the loads hit in the cache.',
    Fence:
      'Makes later accesses wait until every earlier access is visible to all. A run charges `machine.ni.costs.fenceCycles` for it.',
    Flush:
      'Makes the driver wait until its stores to registers have reached the device. The device cannot call it.',
    Spend: 'Lets that many cycles pass, to model computation.',
    Load: 'Loads from `place`, and counts the bus transactions under `purpose` in the results.',
    Store:
      'Stores `value` in `place`, and counts the bus transactions under `purpose` in the results.',
    Swap: 'Atomically stores `value` in a word, and returns the old value. It is also a fence.',
    FetchAndAdd:
      'Atomically adds `amount` to a word, and returns the old value. It is also a fence.',
    CompareAndSwap:
      'Atomically stores `desired` in a word if the word equals `expected`, and returns the old value. It is also a fence.',
    Dma: 'Copies a value to or from memory, without keeping the blocks in the device’s cache. Only the device can call it.',
    CopyWords:
      'Copies `count` words between a variable’s array and another array, as in `CopyWords(to[i], from[j], n)`. In a `Shared` array, the copy wraps round at the end.',
    PublishWords:
      'Copies words into a `Shared` array as `CopyWords` does, but the first word becomes visible last, under any memory model.',
    DmaWords:
      'Copies words as `CopyWords` does, without keeping the blocks in the device’s cache. Only the device can call it.',
    PeekWords: 'Copies words out of a `Shared` array as `CopyWords` does, but at no cost.',
    Evict: 'Evicts the blocks that hold `place` from the caller’s cache.',
    Erase: 'Zeroes every copy of the blocks that hold `place`, with no bus transaction.',
    IsReplaced:
      'Whether other work evicts a block at this moment. In a run, it is true with probability `machine.ni.replacementRate`. The model checker tries both answers.',
    OverwriteBlocks:
      'Says whether this process’s stores replace whole blocks. If they do, the old contents of a block are not fetched. Only the device can call it.',
    KeepWords:
      'In an `On Evict` reaction, writes back only the first `count` words of the block, and drops the rest.',
    Transmit:
      'Puts a packet into the network. A process first waits for room. Only the device can call it.',
    CanTransmit: 'Whether the network has room for a packet. Only the device can call it.',
    Accept:
      'Removes and returns the oldest packet that has arrived. A process first waits for a packet. Only the device can call it.',
    Arrivals:
      'How many packets wait in the device’s incoming buffers. With `Arrival` and `Discard`, it does the work of `Accept` in steps, so that a packet keeps its buffer until the device has stored it. Only the device can call it.',
    Arrival:
      'Returns a packet that has arrived, and leaves it in its buffer. Index 0 is the oldest. Only the device can call it.',
    Discard:
      'Frees the buffer of a packet that has arrived. Index 0 is the oldest. Only the device can call it.',
    Interrupt:
      'Wakes the driver. If a design calls this anywhere, its driver sleeps after each empty poll until an interrupt arrives.',
    BitAnd: 'The bitwise AND of two integers.',
    BitOr: 'The bitwise OR of two integers.',
    BitXor: 'The bitwise exclusive OR of two integers.',
    Length: 'How many words of the packet are in use, including its header.',
    ProcessOf: 'The application process that a packet is for.',
    Note: 'Reports an event to the results and the debugger, as in `Note(Entry_Added)`. The entry notes say which packets count as queued. Without them, every packet between the driver and the network counts.',
    Lose: 'Fails the run or the check as `Error` does, but with the kind `lost-data`.',
  },
  'Types and constants': {
    PACKET:
      'An array of `PacketWords` words: two words of header, and then the payload. Bit 0 of the first word is free for the design to use as a valid bit.',
    PROCESS: 'The number of one of the node’s application processes, counting from 0.',
    HOME: 'Where a `Shared` structure’s blocks go when no cache holds them: `Memory` or `Device`.',
    Memory: 'As a home, the node’s main memory.',
    Device: 'As a home, the device’s own memory.',
    PURPOSE:
      'The heading under which `messaging.bus.byPurpose` counts a bus transaction. `Load` and `Store` take one.',
    For_Poll: 'The purpose of an access that looks for a message, or for room.',
    For_Head: 'The purpose of an access to a queue’s head.',
    For_Tail: 'The purpose of an access to a queue’s tail.',
    For_Data: 'The purpose of an access to a message’s own words.',
    For_Control: 'The purpose of an access to any other signal.',
    NOTE: 'An event that `Note` can report.',
    Entry_Added: 'Notes that a packet has joined this direction’s queue.',
    Entry_Removed: 'Notes that a packet has left this direction’s queue.',
    Queue_Full: 'Notes that the queue is full, for the debugger’s breakpoint on that event.',
    Queue_Wrapped:
      'Notes that the queue has wrapped round, for the debugger’s breakpoint on that event.',
    Block_Prefetched: 'Notes that the device prefetched a block, for `messaging.prefetchedBlocks`.',
    Block_Refetched:
      'Notes that a block was prefetched too early and must be fetched again, for `messaging.refetchedBlocks`.',
    BlockWords: 'How many 32-bit words a block has. In the model checker, it is 4.',
    PacketWords:
      'How many words the largest packet has, including its header. In the model checker, it is 4 unless `--message-bytes` is given.',
    HeaderWords: 'How many words a packet’s header has, which is 2.',
    Processes: 'The value of `machine.ni.processes`. In the model checker, it is 1.',
    MemoryCycles: 'The value of `machine.ni.memoryCycles`.',
  },
};

export const DESIGN_HELP = new Map(
  Object.values(DESIGN_TOPICS).flatMap((topic) => Object.entries(topic)),
);
