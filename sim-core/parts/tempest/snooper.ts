import { NONE } from '../../engine/table';
import { Entry } from '../../model/entries';
import { Halt } from '../../model/halt';
import { takeAll } from '../../schema/consumption';
import { type FieldsOf, group } from '../../schema/field-descriptions';
import { choice, cycles, flag, size } from '../../schema/fields';
import { type SettingsOf, switchableSection } from '../../schema/key-tree';
import { type BuiltPart, type Context, definePart, unlessSharingMemory } from '../part';
import { processorsPart } from '../processors';
import { type Place, SnoopedCaches } from './snooped-caches';
import { snoopedBlock } from './snooper-check';

const snooper = switchableSection(
  "Vortex's tag snooper, which enforces the tags from each node's bus.",
  {
    cacheBytes: size(8, 2 ** 36, { powerOfTwo: true })
      .prefault('256KiB')
      .describe(
        "The size of the processor's own direct-mapped cache, which runs `busProtocol` and knows nothing of tags.",
      ),
    missCycles: cycles()
      .default(40)
      .describe(
        "The time of a miss in the processor's own cache, when the block's tag allows the access.",
      ),
    downgradeWith: choice(['read-invalidate', 'read'])
      .default('read-invalidate')
      .describe(
        "The bus transaction that takes a block from the processor's cache when its tag is downgraded. `read` is a mistake to study.",
      ),
    assertsShared: flag()
      .default(true)
      .describe(
        "The snooper asserts the bus's shared line when the processor loads a ReadOnly block. `false` is a mistake to study: the cache may load that block exclusive.",
      ),
  },
);

export interface SnooperResults {
  snooper?: SnooperResult;
}

export interface SnooperResult {
  /** In the processors' caches, of blocks that the tags allowed. */
  localMisses: number;
  downgrades: number;
  /** Downgrades that found the block dirty. */
  flushes: number;
}

/** Puts each node's accesses and tag changes through a real cache, and checks inclusion after each. */
class Snooper implements BuiltPart {
  readonly needsEveryAccess = true;
  readonly isNotable = true;
  private readonly counts: SnooperResult;
  private readonly caches: SnoopedCaches;
  /** The access that ends a miss is paid for with the miss. */
  private served = NONE;

  constructor(
    private readonly context: Context,
    config: SettingsOf<typeof snooper>,
  ) {
    const { threads, accesses } = context.require(processorsPart);
    const { state, memory } = context;
    const { signals, entries } = memory;
    const counts = (this.counts = state.tally({ localMisses: 0, downgrades: 0, flushes: 0 }));
    this.caches = new SnoopedCaches(state, context.busProtocol(), context, config);
    signals.served.push((entry) => void (this.served = entry));
    signals.handled.push(() => void (this.served = NONE));
    signals.accessed.push((entry, isWrite) => {
      const place = this.placeOf(entry);
      const outcome = this.caches.access(place, isWrite, entries.tag(entry));
      if (outcome === 'miss' && this.served !== entry) {
        counts.localMisses++;
        threads.hold(place.node, accesses.readCycles + config.missCycles, 'memory');
      }
      this.served = NONE;
      this.checkInclusion(entry);
    });
    signals.retagged.push((entry, before) => {
      if (!entries.hasProcessor(entry)) return;
      const outcome = this.caches.retag(this.placeOf(entry), before, entries.tag(entry));
      counts.downgrades += Number(outcome !== 'upgrade');
      counts.flushes += Number(outcome === 'dirty');
      this.checkInclusion(entry);
    });
  }

  result(): SnooperResults {
    return { snooper: { ...this.counts } };
  }

  private placeOf(entry: number): Place {
    const { entries, blocks } = this.context.memory;
    const block = entries.get(entry, Entry.Block);
    return { node: entries.node(entry), high: blocks.high(block), low: blocks.low(block) };
  }

  private checkInclusion(entry: number): void {
    const { entries } = this.context.memory;
    const breach = this.caches.breachOfInclusion(this.placeOf(entry), entries.tag(entry));
    if (breach === undefined) return;
    const span = this.context.spanOf(['machine', 'snooper'], 'key');
    throw new Halt('coherence', breach, { at: { entries, entry }, span });
  }
}

export const snooperPart = definePart({
  keys: [{ machine: { snooper } }],
  fields: {
    snooper: group('The snooper.', {
      localMisses: "Misses in the processors' caches, of blocks that the tags allowed.",
      downgrades: 'Downgrades.',
      flushes: 'Downgrades that found the block dirty.',
    }),
  } satisfies FieldsOf<SnooperResults>,
  usesBusProtocol: ({ machine }) => machine.snooper !== undefined,
  idleBecause: unlessSharingMemory,

  build: (context, { machine }): BuiltPart | undefined =>
    machine.snooper && new Snooper(context, takeAll(machine.snooper)),

  figures: ({ snooper }: SnooperResults) => [
    ['Local cache misses', snooper?.localMisses],
    ['Tag downgrades', snooper?.downgrades],
    ['Of those, dirty', snooper?.flushes],
  ],

  checks({ machine }, { busProtocol }) {
    const { snooper } = machine;
    return new Map(
      snooper &&
        busProtocol && [['the snooper', () => snoopedBlock(busProtocol, machine, snooper)]],
    );
  },
});
