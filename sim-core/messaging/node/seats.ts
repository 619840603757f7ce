import type { Seating } from '../../coherence/entries';
import type { CacheShape } from '../../coherence/frames';
import type { InterfaceConfig } from '../../scenario/interface-schema';
import { cacheShape, type MachineConfig } from '../../scenario/machine-schema';

/** The caches on a node's bus. Each runs the bus protocol. */
export enum Seat {
  Processor,
  /** The other end of a local queue. */
  SecondProcessor,
  SendCache,
  ReceiveCache,
  /** Holds whatever has its home on the device, and so never evicts. */
  DeviceMemory,
  /** A device with no cache takes a block here, and gives it up at once. */
  Staging,
}

const TITLES = [
  'processor',
  'second processor',
  "device's send cache",
  "device's receive cache",
  "device's memory",
  'device',
];

export const SEATS = TITLES.length;

export const SEATING: Seating = {
  nodeOf: (controller) => Math.floor(controller / SEATS),
  titleOf: (controller) => TITLES[controller % SEATS],
};

export function seatOf(controller: number): Seat {
  return controller % SEATS;
}

export function isDevice(seat: Seat): boolean {
  return seat > Seat.SecondProcessor;
}

export function cacheShapes(machine: MachineConfig, ni: InterfaceConfig): CacheShape[] {
  const directMapped = ({ cacheBlocks }: InterfaceConfig['send' | 'receive']): CacheShape => ({
    sets: Math.max(1, cacheBlocks),
    ways: 1,
  });
  const unbounded = { sets: 1, ways: Infinity };
  return [
    cacheShape(machine),
    cacheShape(machine),
    directMapped(ni.send),
    directMapped(ni.receive),
    unbounded,
    unbounded,
  ];
}
