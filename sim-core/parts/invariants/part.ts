import { Entry } from '../../model/entries';
import { checkInvariants } from '../../model/monitors/invariants';
import { flag } from '../../schema/fields';
import { definePart, unlessSharingMemory } from '../part';

const checkInvariantsKey = flag()
  .default(false)
  .describe(
    "After every step, checks the protocol's invariants, and that a writable copy of a block is its only valid copy. The run is slower.",
  );

/** Holds a run to the invariants that the model checker asserts. */
export const invariantsPart = definePart({
  keys: [{ checkInvariants: checkInvariantsKey }],

  idleBecause: unlessSharingMemory,

  build({ state, memory, explain }, settings) {
    if (settings.workload.kind === 'counterexample')
      return explain('a replay always checks the invariants');
    if (!settings.checkInvariants) return undefined;
    const { entries, controllers, signals } = memory;
    // A miss may evict another block, so one step can touch several.
    const data = state.keep({ touched: [] as number[] });
    signals.handled.push((entry) => data.touched.push(entries.get(entry, Entry.Block)));
    signals.stepped.push(() => {
      for (const block of new Set(data.touched.splice(0)))
        checkInvariants(entries, controllers, block);
    });
    return {};
  },
});
