import type { z } from 'zod';
import { cycles, whole } from '../../schema/fields';
import { type SettingsOf, switchableSection } from '../../schema/key-tree';

/** In the order in which a remote miss meets them. */
export const STEPS = {
  detectMiss: 'The processor finds that an access misses.',
  detectUpgrade: 'The processor finds that it is writing to a read-only copy.',
  dispatchFault: 'The engine starts the handler of a fault.',
  faultState: "A fault's handler gets the address and the block's state.",
  send: 'The handler sends a message that has no data.',
  dispatchMessage: 'The engine starts the handler of a message that has arrived.',
  readMessage: "A message's handler reads the header.",
  directory: 'At a home, the handler looks the block up in the directory.',
  sendHeader: 'The handler starts a message that has data.',
  sendData: 'The handler fetches, retags and sends data. Charged for each 32 bytes.',
  keepCopy:
    'The handler serves a read, and its node is the home or keeps a read-only copy. Charged for each 32 bytes, on top of `sendData`.',
  carryData: 'A message that has data spends this much longer in the network.',
  receiveData: 'The handler installs data and its tag. Charged for each 32 bytes.',
  changeTag: 'The handler changes a tag without moving data.',
  resume: 'The handler lets the stalled processor try again.',
  fetch: 'The processor repeats its access after a miss, and gets the word.',
  fetchUpgrade: 'The processor repeats its write after an upgrade.',
};

export type StepName = keyof typeof STEPS;

const stepKeys = Object.fromEntries(
  Object.entries(STEPS).map(([name, meaning]) => [name, cycles().default(0).describe(meaning)]),
) as Record<StepName, z.ZodDefault<z.ZodInt>>;

export const stepCycles = switchableSection(
  "The cycles charged for each step of a miss, under any protocol. With this section, the result's `missSteps` breaks the mean miss down by step.",
  {
    ...stepKeys,
    slowdown: whole(1, 1000)
      .default(1)
      .describe(
        'Models a slower protocol processor: multiplies `faultState`, `send`, `readMessage`, `directory` and `sendHeader`, the steps that run as its software.',
      ),
  },
);

export type StepsConfig = SettingsOf<typeof stepCycles>;
