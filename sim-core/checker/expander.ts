import type { Memo } from './memo';
import { MEMO, OutcomeField, OVERFULL, Performed, UnitField, type Tables } from './tables';
import { allocateVectors, copyVector, enlarged, type VectorFormat, type Vectors } from './vectors';

/** Indexes into `FAILURES`. */
enum Found {
  StaleData = 2,
  Overflow = 3,
}

const MOVES_PER_SLOT = 4096;

/** Which move led to a successor: a slot, and the unit's move or the channel's position. */
export function decodeMove(label: number): { slot: number; index: number } {
  return { slot: Math.floor(label / MOVES_PER_SLOT), index: label % MOVES_PER_SLOT };
}

/** Successors, with how each came about. */
export class Batch {
  vectors: Vectors;
  labels = new Int32Array(1 << 10);
  count = 0;
  transitions = 0;
  /** Steps that failed, as triples: the index into `FAILURES`, the state, the move. */
  failures: number[] = [];

  constructor(format: VectorFormat) {
    this.vectors = allocateVectors(format, this.labels.length);
  }

  clear(): void {
    this.count = this.transitions = 0;
    if (this.failures.length > 0) this.failures = [];
  }

  grow(): void {
    const { labels } = this;
    this.vectors = enlarged(this.vectors, 2);
    (this.labels = new Int32Array(2 * labels.length)).set(labels);
  }
}

/** The inner loop: finds a state's successors by table look-ups alone. */
export class Expander {
  private readonly current: Vectors;
  private readonly state: Vectors['ids'];
  private readonly best: Int32Array;
  private origin = 0;

  /** Without a memo it can only read the tables, and gives up on a state whose steps they lack. */
  constructor(
    private readonly tables: Tables,
    private readonly memo?: Pick<Memo, 'learnMoves' | 'learnDelivery' | 'learnPush'>,
  ) {
    this.current = allocateVectors(tables, 1);
    this.state = this.current.ids;
    this.best = new Int32Array(tables.width);
  }

  /** Appends to the batch. If it returns false, it has left the batch as it was. */
  expand(vectors: Vectors, index: number, batch: Batch): boolean {
    copyVector(vectors, index, this.current, 0);
    this.origin = index;
    const { count, transitions } = batch;
    const failures = batch.failures.length;
    if (this.moveProcessors(batch) && this.deliverMessages(batch)) return true;
    [batch.count, batch.transitions, batch.failures.length] = [count, transitions, failures];
    return false;
  }

  /** Replaces a vector with the least of its images under the permutations. */
  canonicalise({ ids: vectors, span }: Vectors, index: number): void {
    const start = index * span;
    const { best, tables } = this;
    const { width, unitSlots, permutations } = tables;
    const sources = tables.sources.words;
    const unitImages = tables.unitImages.words;
    const channelImages = tables.channelImages.words;
    for (let slot = 0; slot < width; slot++) best[slot] = vectors[start + slot];
    for (let permutation = 1; permutation < permutations; permutation++) {
      let isLess = false;
      for (let slot = 0; slot < width - 1; slot++) {
        const id = vectors[start + sources[permutation * width + slot]];
        const image = (slot < unitSlots ? unitImages : channelImages)[
          id * permutations + permutation
        ];
        if (!isLess && image > best[slot]) break;
        if ((isLess ||= image < best[slot])) best[slot] = image;
      }
    }
    for (let slot = 0; slot < width; slot++) vectors[start + slot] = best[slot];
  }

  private moveProcessors(batch: Batch): boolean {
    const { state, tables } = this;
    const { unitSlots } = tables;
    let stalled = 0;
    for (let slot = 0; slot < unitSlots; slot++)
      stalled |= tables.units.words[state[slot] * UnitField.Words + UnitField.Stalled];
    for (let slot = 0; slot < unitSlots; slot++) {
      const moves =
        tables.units.words[state[slot] * UnitField.Words + UnitField.Moves] ||
        this.memo?.learnMoves(state[slot]);
      if (moves === undefined) return false;
      for (let move = 0, count = tables.code.words[moves]; move < count; move++) {
        const outcome = tables.code.words[moves + 1 + move];
        if ((tables.code.words[outcome + OutcomeField.Actor] & stalled) !== 0) continue;
        if (!this.apply(batch, slot, outcome, -1, 0, slot * MOVES_PER_SLOT + move)) return false;
      }
    }
    return true;
  }

  private deliverMessages(batch: Batch): boolean {
    const { state, tables } = this;
    const { unitSlots, width, positions, deliveries } = tables;
    for (let slot = unitSlots; slot < width - 1; slot++) {
      if (state[slot] === 0) continue;
      for (let position = 0; position < positions; position++) {
        const row = 2 * (state[slot] * positions + position);
        const message = tables.channels.words[row];
        if (message < 0) break;
        const target = tables.messages.words[2 * message + 1];
        const known = deliveries.find(state[target], message);
        const outcome =
          known === 0
            ? this.memo?.learnDelivery(state[target], message)
            : deliveries.words[known + MEMO];
        if (outcome === undefined) return false;
        if (
          !this.apply(
            batch,
            target,
            outcome,
            slot,
            tables.channels.words[row + 1],
            slot * MOVES_PER_SLOT + position,
          )
        )
          return false;
      }
    }
    return true;
  }

  private apply(
    batch: Batch,
    unit: number,
    outcome: number,
    channel: number,
    rest: number,
    label: number,
  ): boolean {
    const { state, tables } = this;
    const { width, pushes } = tables;
    const code = tables.code.words;
    const next = code[outcome + OutcomeField.Next];
    const performed: Performed = code[outcome + OutcomeField.Performed];
    const sends = code[outcome + OutcomeField.Sends];
    let latest = state[width - 1];
    batch.transitions++;
    if (next < 0) return this.fail(batch, ~next, label);
    if (performed !== Performed.Nothing) {
      const block = (unit / tables.unitsPerBlock) | 0;
      if (performed >= Performed.Wrote0 && performed < Performed.ReadNothing)
        latest = (latest & ~(1 << block)) | ((performed - Performed.Wrote0) << block);
      else if (performed - Performed.Read0 !== ((latest >> block) & 1))
        return this.fail(batch, Found.StaleData, label);
    }
    if (channel < 0 && sends === 0 && next === state[unit] && latest === state[width - 1])
      return true;

    if (batch.count === batch.vectors.capacity) batch.grow();
    copyVector(this.current, 0, batch.vectors, batch.count);
    const vectors = batch.vectors.ids;
    const start = batch.count * batch.vectors.span;
    vectors[start + unit] = next;
    vectors[start + width - 1] = latest;
    if (channel >= 0) vectors[start + channel] = rest;
    for (let at = 0; at < sends; at++) {
      const message = code[outcome + OutcomeField.Words + at];
      const slot = start + tables.messages.words[2 * message];
      const known = pushes.find(vectors[slot], message);
      const longer =
        known === 0 ? this.memo?.learnPush(vectors[slot], message) : pushes.words[known + MEMO];
      if (longer === undefined) return false;
      if (longer === OVERFULL) return this.fail(batch, Found.Overflow, label);
      vectors[slot] = longer;
    }
    batch.labels[batch.count++] = label;
    return true;
  }

  private fail(batch: Batch, failure: number, label: number): true {
    batch.failures.push(failure, this.origin, label);
    return true;
  }
}
