import { z } from 'zod';
import { choice, cycles, MAX_NODES, size, whole } from '../../schema/fields';
import type { SettingsOf } from '../../schema/key-tree';

const TOPOLOGIES = ['uniform', 'mesh', 'torus', 'multistage', 'analytic'] as const;

export type NetworkTopology = (typeof TOPOLOGIES)[number];

const load = 'a number from 0 up to, but not including, 1';
const distance = `a number from 1 to ${MAX_NODES}`;

export const FABRIC_KEYS = {
  topology: choice(TOPOLOGIES)
    .default('uniform')
    .describe(
      '`uniform` has one latency between any two nodes. `mesh`, `torus` and `multistage`, an omega network, route each message over links, with contention. `analytic` takes the latency from a formula for a loaded mesh.',
    ),
  latencyCycles: cycles()
    .default(40)
    .describe('With `topology: uniform`: the time for a message to go from one node to any other.'),
  occupancyCycles: cycles()
    .default(4)
    .describe("With `topology: uniform`: how long each message keeps its sender's port busy."),
  dimensions: whole(1, 10)
    .default(2)
    .describe(
      'The dimensions of a `mesh`, a `torus` or an `analytic` network. The sides are as equal as `nodes` allows.',
    ),
  radix: whole(2, 64)
    .default(4)
    .describe('With `topology: multistage`: the number of inputs, and of outputs, of each switch.'),
  hopCycles: cycles(1).default(4).describe('The time for the head of a message to cross one link.'),
  flitBytes: size(1, 4096)
    .prefault(8)
    .describe('The size of a flit, which is what a link moves at a time.'),
  flitCycles: cycles(1).default(1).describe('The time for a link to move one flit.'),
  bufferMessages: whole(1, 4096)
    .default(4)
    .describe('The number of messages that the buffer at the end of each link holds.'),
  meanDistance: z
    .number({ error: distance })
    .min(1, { error: distance })
    .max(MAX_NODES, { error: distance })
    .optional()
    .describe(
      'With `topology: analytic`: the mean number of hops in each dimension. The default is the mean for a mesh of this size.',
    ),
  utilisation: z
    .number({ error: load })
    .min(0, { error: load })
    .lt(1, { error: load })
    .optional()
    .describe(
      'With `topology: analytic`: the share of the time that links are busy, from 0 to less than 1. By default it is measured during the run.',
    ),
};

export type FabricSettings = SettingsOf<typeof FABRIC_KEYS>;

/** The settings of a network that is made of links. */
export type LinkDesign = Pick<
  FabricSettings,
  'topology' | 'hopCycles' | 'flitBytes' | 'flitCycles'
>;
