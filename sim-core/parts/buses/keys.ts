import { z } from 'zod';
import { cycles, size } from '../../schema/fields';
import { keySection } from '../../schema/key-tree';

export interface BusConfig {
  clockCycles: number;
  widthBytes: number;
  arbitrationBusCycles: number;
}

export function busKeys(
  clockCycles: number,
  widthBytes: number,
): Record<keyof BusConfig, z.ZodType<number>> {
  return {
    clockCycles: cycles(1)
      .default(clockCycles)
      .describe('Processor cycles in one cycle of the bus.'),
    widthBytes: size(4, 4096, { powerOfTwo: true })
      .prefault(widthBytes)
      .describe('The bytes that the bus moves in one bus cycle.'),
    arbitrationBusCycles: cycles()
      .default(1)
      .describe(
        "The bus cycles that arbitration takes. The default is fitted to the measurements in Mukherjee's thesis.",
      ),
  };
}

export const BUS_KEYS = {
  machine: {
    cache: {
      missCycles: cycles()
        .default(35)
        .describe(
          "On a bus: the time that the processor itself adds to a miss or an uncached load. The default is fitted to the measurements in Mukherjee's thesis.",
        ),
      supplyCycles: cycles()
        .default(36)
        .describe(
          "On a bus: the time that a cache takes to supply a block. The default is fitted to the measurements in Mukherjee's thesis.",
        ),
    },
    bus: keySection(
      'The memory bus. Under a bus protocol all nodes share one bus. Otherwise each node has its own.',
      busKeys(4, 32),
    ),
  },
};
