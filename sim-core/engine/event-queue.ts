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

  get isEmpty(): boolean {
    return this.end === 0;
  }

  get size(): number {
    return this.end / Slot.Size;
  }

  push(time: number, kind: number, argument: number): void {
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
    heap[hole + Slot.Time] = time;
    heap[hole + Slot.Order] = this.pushed++;
    heap[hole + Slot.Kind] = kind;
    heap[hole + Slot.Argument] = argument;
  }

  pop(): void {
    const { heap } = this;
    this.time = heap[Slot.Time];
    this.kind = heap[Slot.Kind] | 0;
    this.argument = heap[Slot.Argument] | 0;
    const last = (this.end -= Slot.Size);
    let hole = 0;
    for (let child: number = Slot.Size; child < last; child = 2 * hole + Slot.Size) {
      if (child + Slot.Size < last && precedes(heap, child + Slot.Size, child)) child += Slot.Size;
      if (precedes(heap, last, child)) break;
      move(heap, hole, child);
      hole = child;
    }
    move(heap, hole, last);
  }
}

function precedes(heap: Float64Array, a: number, b: number): boolean {
  return heap[a] < heap[b] || (heap[a] === heap[b] && heap[a + Slot.Order] < heap[b + Slot.Order]);
}

function move(heap: Float64Array, to: number, from: number): void {
  heap[to + Slot.Time] = heap[from + Slot.Time];
  heap[to + Slot.Order] = heap[from + Slot.Order];
  heap[to + Slot.Kind] = heap[from + Slot.Kind];
  heap[to + Slot.Argument] = heap[from + Slot.Argument];
}
