import { percent } from '../../display/figures';
import { type FieldsOf, group } from '../../schema/field-descriptions';
import { choice, cycles } from '../../schema/fields';
import { keySection } from '../../schema/key-tree';
import { timingOf } from '../controller-keys';
import { type Context, definePart, NO_CLOCK, runsOn, unlessSharingMemory } from '../part';
import { type EngineResults, ProtocolEngines } from './protocol-engines';

export const ENGINE_KEYS = {
  machine: {
    controller: keySection(
      "Each node's protocol engine. One engine runs the handlers of both the cache and the directory, and events queue for it.",
      {
        occupancyCycles: cycles()
          .default(10)
          .describe("How long each handler keeps its node's protocol engine busy."),
        priority: choice(['arrival', 'faults'])
          .default('arrival')
          .describe(
            'Which waiting event the engine takes next. `arrival` takes the oldest. `faults` takes faults first, then timers, then messages, as Tempest does.',
          ),
      },
    ),
    network: {
      localCycles: cycles()
        .default(0)
        .describe("The time for a message between a node's cache and that node's own directory."),
    },
  },
};

export const enginesPart = definePart({
  keys: [ENGINE_KEYS],
  fields: {
    controller: group('The protocol engines.', {
      meanOccupancy: 'The mean share of the time that an engine was busy.',
      maxOccupancy: "The busiest engine's share.",
    }),
  } satisfies FieldsOf<EngineResults>,
  idleBecause: unlessSharingMemory,

  build(context, { machine }) {
    const { controller, network, cache } = machine;
    const { kinds, home } = context.memory.entries.topology;
    if (!context.timed || context.medium !== 'network')
      return context.explain(whyNoEngines(context));
    return (context.wiring.interconnect = new ProtocolEngines(context, {
      priority: controller.priority,
      localCycles: network.localCycles,
      hitCycles: cache.hitCycles,
      kinds: kinds.map((kind) => timingOf(machine, kind, kind.store === 'Memory')),
      memoryCycles: timingOf(machine, home, true).latencyCycles,
    }));
  },

  figures: ({ controller }: EngineResults) => [
    ['Busiest protocol engine', controller?.maxOccupancy, percent],
  ],
});

/** Explains the absence of the engines, and so of any part that extends them. */
export function whyNoEngines(context: Context): string {
  return context.timed ? runsOn(context) : NO_CLOCK;
}
