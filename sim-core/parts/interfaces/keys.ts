import { choice, cycles, flag, fraction, size, text, whole } from '../../schema/fields';
import { defaultsOf, keySection, optionalSection, type SettingsOf } from '../../schema/key-tree';
import { busKeys } from '../buses';

export const FENCE_CYCLES = 20;

const sideKeys = {
  transfer: choice(['uncached', 'block-buffer', 'dma', 'cdr', 'queue'])
    .default('queue')
    .describe(
      'How a message moves between the processor and the device: by uncached loads and stores, through a block buffer in the processor, by DMA, through a cachable device register (CDR), or through a cachable queue.',
    ),
  dmaMinBytes: size(0, 4096)
    .prefault(0)
    .describe(
      'With `transfer: dma`, a payload smaller than this goes by uncached accesses instead.',
    ),
  home: choice(['memory', 'device'])
    .default('memory')
    .describe(
      "Where a queue's blocks go when no cache holds them. The queue's head and tail always have their home in the device.",
    ),
  queueBlocks: whole(1, 2 ** 16)
    .default(512)
    .describe("How many blocks each process's queue has."),
  cacheBlocks: whole(0, 2 ** 16)
    .default(32)
    .describe(
      "How many blocks the device's direct-mapped cache holds, for queues whose home is memory. With 0, the device has no cache.",
    ),
  lazyPointer: flag()
    .default(true)
    .describe(
      "The queue's sender keeps a copy of the head, and reads the real head only when the copy says that the queue is full.",
    ),
  validBit: flag()
    .default(true)
    .describe(
      "The queue's receiver polls a valid bit in the next entry, and never reads the tail.",
    ),
  senseReverse: flag()
    .optional()
    .describe(
      "The valid bit's meaning alternates on each pass round the queue, so the receiver never clears the bit. The default is the value of `validBit`.",
    ),
  emptyEntryRemoval: flag()
    .optional()
    .describe(
      'A queue of n entries holds n messages. Otherwise one entry always stays empty. The default is the value of `validBit`.',
    ),
  variableEntries: flag()
    .default(false)
    .describe("A queue's entries vary in size, and each starts where the previous entry ended."),
  atomicHead: flag()
    .default(true)
    .describe(
      'The head and its sense change in one store. `false` introduces a mistake to study, in which they change in two stores.',
    ),
  markNextEntry: flag()
    .default(true)
    .describe(
      'After a variable-size entry, the sender marks the next entry as not valid. `false` introduces a mistake to study, in which that valid bit is left alone.',
    ),
};

const SEND_KEYS = keySection(
  'The sending side of the interface, from the processor to the network.',
  {
    ...sideKeys,
    prefetch: flag()
      .optional()
      .describe(
        'When the processor asks to write a block, the device prefetches the previous block. It is on by default if the device snoops the bus.',
      ),
    virtualPolling: flag()
      .default(false)
      .describe(
        "The processor does not announce a message with an uncached store. Instead the device snoops the processor's write request, waits, and then looks for the message.",
      ),
    backoffCycles: cycles()
      .default(100)
      .describe('With `virtualPolling`, how long the device waits before it looks for a message.'),
    throttle: flag()
      .default(false)
      .describe(
        'The sender waits while the receiver has enough unread messages to fill its device cache. The sender learns this at no cost.',
      ),
  },
);

const RECEIVE_KEYS = keySection(
  'The receiving side of the interface, from the network to the processor.',
  {
    ...sideKeys,
    deadMessageElimination: flag()
      .optional()
      .describe(
        "When the device's cache evicts a message that the processor has consumed, it writes back only the valid bit. It is on by default if the device has a cache.",
      ),
    deadMessageThreshold: whole(1, 2 ** 16)
      .default(1)
      .describe(
        'With `deadMessageElimination`, the device reads the head after this many write-backs, to learn which messages have been consumed.',
      ),
    cacheBypass: flag()
      .optional()
      .describe(
        'An arriving block goes straight to memory, rather than evict a block that the processor has not read. It is on by default if the device has a cache.',
      ),
    cachedStatus: flag()
      .default(true)
      .describe(
        'With `transfer: cdr`, the processor polls the cachable device register in its own cache. Otherwise it polls an uncached status register.',
      ),
    reuse: choice(['handshake', 'clear-on-read'])
      .default('handshake')
      .describe(
        'How a cachable device register is freed for the next message. A `handshake` is an uncached store, a flush and an uncached poll. With `clear-on-read`, the device clears each block as it supplies it, so the run fails with `lost-data` if the block is replaced before the processor has read it all.',
      ),
    notify: choice(['polling', 'interrupt', 'dispatch'])
      .default('polling')
      .describe(
        'How the processor learns of a message. An `interrupt` takes its time from the application, and each send must mask it. With `dispatch`, the processor polls a cachable dispatch register, as in Vortex.',
      ),
    confirmClear: flag()
      .default(true)
      .describe(
        'With `notify: dispatch`, the software clears the dispatch register, and waits until the clear shows. `false` introduces a mistake to study, in which it polls again without waiting.',
      ),
    secondLook: flag()
      .default(true)
      .describe(
        'With `notify: dispatch`, the software looks at the queue again after clearing the dispatch register. `false` introduces a mistake to study, in which it misses a message that came during the clear.',
      ),
    interruptMask: choice(['cdr', 'uncached'])
      .default('cdr')
      .describe(
        'With `notify: interrupt`, where the interrupt mask that guards each send is kept: in a cachable device register, or in an uncached register.',
      ),
  },
);

const ni = optionalSection(
  "Each node's network interface. If this section is present, a directory protocol's messages also go through the interface.",
  {
    preset: text('the name of a library interface, or a path')
      .default('cni32qm')
      .describe(
        "A library interface, or an `.interface.yaml` file, to start from. The other keys of this section override the preset's.",
      ),
    design: text('the name of a library design, or a path')
      .optional()
      .describe(
        "A `.tea` file or a library design that gives the driver and the device, in place of each side's `transfer`. The scenario's `constants` override the design's. Of the keys of `send` and `receive`, only `cacheBlocks`, `cacheBypass` and `throttle` then apply.",
      ),
    bus: choice(['memory', 'io', 'register'])
      .default('memory')
      .describe(
        'Where the device is attached: to the memory bus, to an I/O bus behind a bridge, or, with `register`, inside the processor. A device on the I/O bus cannot cache a queue whose home is memory.',
      ),
    send: SEND_KEYS,
    receive: RECEIVE_KEYS,
    processes: whole(1, 64)
      .default(1)
      .describe(
        "How many application processes each node has. Each process has its own queues, and all share the device's caches.",
      ),
    blockBytes: size(8, 4096, { powerOfTwo: true })
      .optional()
      .describe(
        "The size of a block on the node's own bus. The default is `machine.blockBytes`. Set this if the directory protocol's blocks are larger than the bus's.",
      ),
    messageBytes: size(16, 4096, { powerOfTwo: true })
      .prefault(256)
      .describe(
        'The size of the largest network message, including its 8-byte header. A longer payload is cut into fragments.',
      ),
    memoryCycles: cycles()
      .default(60)
      .describe(
        "The access time of the device's memory. It is charged for each uncached access, each block that the device supplies, and each message that the device stores.",
      ),
    flowControlBuffers: whole(1, 4096)
      .default(8)
      .describe(
        'How many network messages the device can buffer in each direction. A device with no free buffer returns an arriving message, and those behind it, to be sent again.',
      ),
    retryCycles: cycles(1)
      .default(40)
      .describe('How long a returned message waits before it is sent again.'),
    storeBufferEntries: whole(1, 256)
      .default(8)
      .describe(
        'How many uncached stores the processor can have outstanding. An uncached load waits for them all.',
      ),
    replacementRate: fraction()
      .default(0)
      .describe(
        "The chance that other work replaces a message's first block in the processor's cache while it is being read.",
      ),
    costs: keySection(
      'The time that the messaging software and the device spend on each message.',
      {
        sendCycles: cycles()
          .default(10)
          .describe(
            "The software's time to send one network message. The default is fitted to published measurements.",
          ),
        receiveCycles: cycles()
          .default(103)
          .describe(
            "The software's time to receive one network message. The default is fitted to published measurements.",
          ),
        dispatchCycles: cycles()
          .default(163)
          .describe(
            "The software's time to enter its receiving loop after an empty poll. The default is fitted to published measurements.",
          ),
        copyCyclesPerWord: cycles(1)
          .default(1)
          .describe(
            "The software's time to copy 4 bytes. The default is fitted to published measurements.",
          ),
        dmaStartCycles: cycles()
          .default(573)
          .describe(
            'The time to start a DMA transfer. The default is fitted to published measurements.',
          ),
        pollCycles: cycles(1)
          .default(10)
          .describe("The software's time between one empty poll and the next."),
        blockBufferCycles: cycles()
          .default(12)
          .describe('The time to flush or load a block buffer.'),
        interruptCycles: cycles()
          .default(500)
          .describe('The time to take an interrupt and return from it.'),
        fenceCycles: cycles()
          .optional()
          .describe(
            `The time that a \`Fence\` takes, once any uncached stores have arrived. The default is ${FENCE_CYCLES} with a \`design\`. Otherwise it is 0, because the presets model a machine that needs no fences.`,
          ),
      },
    ),
  },
);

const ioBus = keySection('A second bus in each node, for an interface with `bus: io`.', {
  ...busKeys(8, 8),
  bridgeCycles: cycles()
    .default(24)
    .describe(
      'The time added to each transaction that crosses the bridge between the memory bus and the I/O bus.',
    ),
});

export const INTERFACE_KEYS = { machine: { ioBus, ni } };

export type InterfaceConfig = SettingsOf<typeof ni>;
export type SideConfig = SettingsOf<typeof sideKeys>;

/** What a workload that sends messages gets if the scenario names no interface. */
export const DEFAULT_INTERFACE: InterfaceConfig = defaultsOf(ni);

/** The optimisations that are on unless they are impossible. */
export function queueOptions(side: SideConfig): {
  senseReverse: boolean;
  emptyEntryRemoval: boolean;
} {
  return {
    senseReverse: side.senseReverse ?? side.validBit,
    emptyEntryRemoval: side.emptyEntryRemoval ?? side.validBit,
  };
}

export function hasDeviceCache({ transfer, home, cacheBlocks }: SideConfig): boolean {
  return transfer === 'queue' && home === 'memory' && cacheBlocks > 0;
}

/** Whether the device holds the side's blocks, and so watches the bus for them. */
export function snoops(side: SideConfig): boolean {
  return (
    side.transfer === 'cdr' ||
    (side.transfer === 'queue' && side.home === 'device') ||
    hasDeviceCache(side)
  );
}

export function busBlockBytes(machine: {
  blockBytes: number;
  ni?: { blockBytes?: number };
}): number {
  return machine.ni?.blockBytes ?? machine.blockBytes;
}
