import type { Batch } from './batch';
import type { Packing } from './packing';
import type { Vectors } from './vectors';

const BITS = 13;

/** Half of all successors repeat a state found moments before. This filter drops them, and is small enough to stay in the processor's cache. */
export class DuplicateFilter {
  private recent = new Int32Array(0);
  private packing = -1;

  /** Every vector that is kept must reach the store, since its repeats will be dropped. */
  dropRepeats(batch: Batch): void {
    const { recent } = this;
    const { words, stride } = batch.vectors;
    let kept = 0;
    for (let start = 0, end = batch.count * stride; start < end; start += stride) {
      let hash = 0;
      for (let at = 0; at < stride; at++) hash = Math.imul(hash + words[start + at], 0x9e3779b1);
      const place = (hash >>> (32 - BITS)) * stride;
      let difference = 0;
      for (let at = 0; at < stride; at++) {
        const word = words[start + at];
        difference |= word ^ recent[place + at];
        words[kept * stride + at] = recent[place + at] = word;
      }
      // A branch here could not be predicted.
      kept += (difference | -difference) >>> 31;
    }
    batch.count = kept;
  }

  /** With a new packing, every place starts as the first state, which has surely been seen. */
  follow(packing: Packing, { words, stride }: Vectors): void {
    if (this.packing === packing.serial) return;
    this.packing = packing.serial;
    const recent = (this.recent = new Int32Array(stride << BITS));
    recent.set(words.subarray(0, stride));
    for (let filled = stride; filled < recent.length; filled *= 2)
      recent.copyWithin(filled, 0, filled);
  }
}
