import { Batch } from './batch';
import { compileKernel, type Kernel } from './kernel';
import { pack, unpack, type Packing } from './packing';
import type { Tables } from './tables';
import type { Vectors } from './vectors';

/** Finds successors. It only reads the tables, so each thread can have one. */
export class Expander {
  readonly batch = new Batch();
  private compiled?: { packing: Packing; kernel: Kernel };

  constructor(public tables: Tables) {}

  /** Appends to the batch. */
  expand({ words }: Vectors, from: number, to: number, onlyJudges = false): void {
    const { tables, batch } = this;
    const kernel = this.kernelFor(tables.packing);
    while ((from = kernel(tables, words, from, to, batch, onlyJudges)) < to) batch.grow();
  }

  /** Replaces each vector with the least of its images under the permutations. */
  canonicalise({ words, stride }: Vectors, from: number, to: number): void {
    const { width, permutations, packing, images } = this.tables;
    if (permutations === 1) return;
    const [ids, best] = [new Int32Array(width), new Int32Array(width)];
    const sources = this.tables.sources.words;
    for (let index = from; index < to; index++) {
      unpack(packing, words, index * stride, ids);
      let hasChanged = false;
      for (let slot = 0; slot < width; slot++) best[slot] = ids[slot];
      for (let permutation = 1; permutation < permutations; permutation++) {
        let isLess = false;
        for (let slot = 0; slot < width - 1; slot++) {
          const source = sources[permutation * width + slot];
          const image = images[source].words[ids[source] * permutations + permutation];
          if (!isLess && image > best[slot]) break;
          if ((isLess ||= image < best[slot])) best[slot] = image;
        }
        hasChanged ||= isLess;
      }
      if (hasChanged) pack(packing, best, words, index * stride);
    }
  }

  private kernelFor(packing: Packing): Kernel {
    if (this.compiled?.packing.serial !== packing.serial)
      this.compiled = { packing, kernel: compileKernel(this.tables) };
    return this.compiled.kernel;
  }
}
