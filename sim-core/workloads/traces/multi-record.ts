import { Op } from '../workload';
import { Unused } from './account';
import { LineReader } from './lines';

/** For a format in which one line may hold several records. The cursor takes the first, and the rest wait here. */
export abstract class MultiRecordReader extends LineReader {
  /** The operation and the two halves of the address, for each record that waits. */
  private readonly pending = this.setting.state.keep({ words: new Int32Array(6), next: 0, end: 0 });

  override read(): boolean {
    const { pending, cursor } = this;
    if (pending.next === pending.end) {
      pending.next = pending.end = 0;
      return super.read();
    }
    cursor.op = pending.words[pending.next++];
    cursor.high = pending.words[pending.next++];
    cursor.low = pending.words[pending.next++];
    return true;
  }

  /** The line's records are given in order. */
  protected addRecord(op: Op, high: number, low: number): void {
    const { pending, cursor } = this;
    if (cursor.op === Op.End) {
      cursor.op = op;
      cursor.high = high;
      cursor.low = low;
    } else {
      pending.words[pending.end++] = op;
      pending.words[pending.end++] = high;
      pending.words[pending.end++] = low;
    }
  }

  protected addComputation(cycles: number): void {
    if (!this.setting.isTimed) this.account.unused |= Unused.computeCycles;
    else if (cycles > 0) this.addRecord(Op.Compute, 0, cycles);
  }
}
