import type { Batch } from './batch';
import { DuplicateFilter } from './duplicate-filter';
import { Kernel } from './kernel/kernel';
import { Canonicaliser } from './symmetry/canonical-form';
import type { Tables } from './tables';
import type { Vectors } from './vectors';

/** Finds the successors of states, in canonical form. It changes neither the tables nor the store, so each thread can have its own. */
export class Expander {
  readonly kernel: Kernel;
  readonly canonicaliser: Canonicaliser;
  private readonly duplicates = new DuplicateFilter();

  constructor(private readonly tables: Tables) {
    this.kernel = new Kernel(tables);
    this.canonicaliser = new Canonicaliser(tables);
  }

  /** It leaves out many that it has given before. The batch holds until the next use. */
  expandRange(states: Vectors, from: number, to: number): Batch {
    const { kernel, duplicates } = this;
    const { batch } = kernel;
    batch.clear(states.stride);
    kernel.expandQuickly(states, from, to);
    duplicates.follow(this.tables.packing, states);
    duplicates.dropRepeats(batch);
    this.canonicaliser.canonicalise(batch.vectors, 0, batch.count);
    return batch;
  }
}
