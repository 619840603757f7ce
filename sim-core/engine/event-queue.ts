enum Slot {
  Time,
  Order,
  Kind,
  Argument,
  Size,
}

/** A binary heap of events, earliest first; those due together leave in the order they came. */
export class EventQueue {
  /** The event that `pop` took last. */
  time = 0;
  kind = 0;
  argument = 0;
  private heap = new Float64Array(16 * Slot.Size);
  private end = 0;
  private pushed = 0;
  /** `pop` leaves the root in place, because most events schedule another that can take it. */
  private spent = 0;

  get isEmpty(): boolean {
    return this.end === this.spent;
  }

  get size(): number {
    return (this.end - this.spent) / Slot.Size;
  }

  push(time: number, kind: number, argument: number): void {
    const order = this.pushed++;
    const hole = this.spent > 0 ? this.sinkRoot(time, order) : this.raiseLeaf(time);
    const { heap } = this;
    heap[hole + Slot.Time] = time;
    heap[hole + Slot.Order] = order;
    heap[hole + Slot.Kind] = kind;
    heap[hole + Slot.Argument] = argument;
  }

  pop(): void {
    const { heap } = this;
    if (this.spent > 0) {
      const last = (this.end -= Slot.Size);
      move(heap, this.sinkRoot(heap[last + Slot.Time], heap[last + Slot.Order]), last);
    }
    this.time = heap[Slot.Time];
    this.kind = heap[Slot.Kind] | 0;
    this.argument = heap[Slot.Argument] | 0;
    this.spent = Slot.Size;
  }

  /** Moves the spent root down to where an event belongs, and gives that place. */
  private sinkRoot(time: number, order: number): number {
    const { heap, end } = this;
    this.spent = 0;
    let hole = 0;
    for (let child: number = Slot.Size; child < end; child = 2 * hole + Slot.Size) {
      const sibling = child + Slot.Size;
      if (sibling < end && precedes(heap, sibling, heap[child], heap[child + Slot.Order]))
        child = sibling;
      if (!precedes(heap, child, time, order)) break;
      move(heap, hole, child);
      hole = child;
    }
    return hole;
  }

  /** The same, for a new leaf that moves up. */
  private raiseLeaf(time: number): number {
    if (this.end === this.heap.length) {
      const larger = new Float64Array(2 * this.end);
      larger.set(this.heap);
      this.heap = larger;
    }
    const { heap } = this;
    let hole = this.end;
    this.end += Slot.Size;
    while (hole > 0) {
      const parent = ((hole / Slot.Size - 1) >> 1) * Slot.Size;
      if (heap[parent] <= time) break;
      move(heap, hole, parent);
      hole = parent;
    }
    return hole;
  }
}

function precedes(heap: Float64Array, at: number, time: number, order: number): boolean {
  return heap[at] < time || (heap[at] === time && heap[at + Slot.Order] < order);
}

function move(heap: Float64Array, to: number, from: number): void {
  heap[to + Slot.Time] = heap[from + Slot.Time];
  heap[to + Slot.Order] = heap[from + Slot.Order];
  heap[to + Slot.Kind] = heap[from + Slot.Kind];
  heap[to + Slot.Argument] = heap[from + Slot.Argument];
}
