import { take } from '../../schema/consumption';
import { address, cycles, flag, whole } from '../../schema/fields';
import { defaultsOf, type SettingsOf, switchableSection } from '../../schema/key-tree';
import type { Context } from '../part';

const messageUnit = switchableSection(
  "Alewife's message interface, whose queues carry both user packets and protocol messages. If the machine also has an `ni`, the `ni` is used instead.",
  {
    queueDoubleWords: whole(1, 2 ** 20)
      .default(32)
      .describe(
        'The size of the input queue and of the output queue, in double words. A queue that is not yet full accepts a whole packet.',
      ),
    launchCycles: cycles()
      .default(1)
      .describe(
        'The time to issue a launch, which sends a packet, or a storeback, which writes a received packet to memory.',
      ),
    queueingCycles: cycles()
      .default(2)
      .describe('The time from a launch until the packet reaches the output queue.'),
    dmaCycles: cycles(1).default(2).describe('The time for a DMA engine to move one double word.'),
    interruptCycles: cycles()
      .default(35)
      .describe('The time to take a message interrupt and return from it.'),
    highAvailability: flag()
      .default(true)
      .describe(
        'Lets a message interrupt break into a stalled access. `false` is a mistake to study: the interrupt waits for the access.',
      ),
    deferInvalidation: flag()
      .default(true)
      .describe(
        'Holds back invalidations of a block until an interrupted access to it has retried. `false` is a mistake to study: the access may lose its block first.',
      ),
    dmaInterlock: flag()
      .default(true)
      .describe(
        'Keeps the processor from fetching a block that DMA is about to write. `false` is a mistake to study: the processor may cache stale data.',
      ),
    overflowRecovery: flag()
      .default(true)
      .describe(
        'Clears a jammed network by diverting incoming packets to memory. `false` is a mistake to study: the network stays jammed.',
      ),
    overflowTimerCycles: cycles(1)
      .default(1000)
      .describe(
        'How long the output queue may stay full and blocked before the overflow trap is taken.',
      ),
    divertCycles: cycles()
      .default(40)
      .describe('The time to divert a packet to memory during an overflow, and to play it back.'),
    kernelAddress: address()
      .prefault(0x80000000)
      .describe(
        'The lowest address of kernel space. User code cannot store a packet back at or above this address.',
      ),
  },
);

export const MESSAGE_UNIT_KEYS = { machine: { messageUnit } };

type UnitSettings = SettingsOf<typeof messageUnit>;

/** A message unit's settings, and what it needs to know of its node. */
export type MessageUnitDesign = UnitSettings &
  Record<'readCycles' | 'writeCycles' | 'memoryCycles', number>;

export const NO_DEVICE_CODE = 'only a workload of kind code with form: messages can use it';

/** Takes the settings that this workload can bring into play. The others keep their defaults. */
export function designUnit({ workload, ignored }: Context, unit: UnitSettings): UnitSettings {
  const forMessages = [
    'launchCycles',
    'queueingCycles',
    'dmaCycles',
    'interruptCycles',
    'divertCycles',
  ] as const;
  const forInterrupts = ['highAvailability', 'deferInvalidation'] as const;
  const forCode = ['dmaInterlock', 'kernelAddress'] as const;
  ignored(unit, 'the workload sends no messages', ...forMessages, ...forInterrupts);
  ignored(unit, NO_DEVICE_CODE, ...forCode);
  ignored(unit, 'overflowRecovery is false', 'overflowTimerCycles');
  return {
    ...defaultsOf(messageUnit),
    ...take(unit, 'queueDoubleWords', 'overflowRecovery'),
    ...(unit.overflowRecovery && take(unit, 'overflowTimerCycles')),
    ...(workload.sendsMessages && take(unit, ...forMessages, ...forInterrupts)),
    ...(workload.drivesDevice && take(unit, ...forCode)),
  };
}
