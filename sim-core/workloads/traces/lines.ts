import { grouped } from '../../../compiler/limits';
import { InputError, type ByteSource } from '../../host/files';
import type { MachineState } from '../../state/machine-state';
import { Op } from '../workload';

/** Shared out among the nodes, each of which may have a file. */
const ALL_BUFFERS_BYTES = 1 << 22;
const LEAST_BUFFER_BYTES = 1 << 15;
const MAX_LINE_BYTES = 4096;

const TAB = 0x09;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const HASH = 0x23;
const ZERO = 0x30;
const X = 0x78;
export const LOWER_CASE = 0x20;

const HEX_DIGITS = Int8Array.from({ length: 256 }, (_, byte) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(byte).toLowerCase()),
);

/** The last record read, and the place after it. */
class TraceCursor {
  node = 0;
  op = Op.End;
  /** An address, or in `low` the cycles to compute. */
  high = 0;
  low = 0;
  position = 0;
  line = 0;
}

export interface TraceSetting {
  state: MachineState;
  source: ByteSource;
  nodes: number;
}

/** Scans a trace's lines, holding only a buffer's worth of the file. Methods take a place in the buffer, and return the next. */
export abstract class LineReader {
  readonly cursor: TraceCursor;
  protected readonly buffer: Uint8Array;
  protected readonly nodes: number;
  private readonly source: ByteSource;
  /** What `decimal` read last. */
  protected number = 0;
  private lineStart = 0;
  /** The part of the file that is in the buffer. A line may start anywhere before `refillAt`. */
  private start = 0;
  private length = 0;
  private refillAt = 0;

  constructor({ state, source, nodes }: TraceSetting) {
    [this.source, this.nodes] = [source, nodes];
    this.cursor = state.keep(new TraceCursor());
    this.buffer = new Uint8Array(
      Math.max(LEAST_BUFFER_BYTES, Math.floor(ALL_BUFFERS_BYTES / Math.max(4, nodes))),
    );
  }

  get progress(): number {
    return this.source.progress?.() ?? this.cursor.position / Math.max(1, this.source.size);
  }

  /** False at the end of the file. */
  read(): boolean {
    const { cursor, buffer } = this;
    const offset = cursor.position - this.start;
    let at = offset < 0 || offset >= this.refillAt ? this.refill() : offset | 0;
    for (cursor.op = Op.End; at < this.length;) {
      cursor.line++;
      const lineStart = (this.lineStart = at);
      if (buffer[at] <= SPACE) at = this.skipBlanks(at);
      if (buffer[at] > HASH || (!isLineEnd(buffer[at]) && buffer[at] !== HASH)) at = this.parse(at);
      if (buffer[at] !== LINE_FEED) at = this.endLine(at);
      if (at - lineStart >= MAX_LINE_BYTES) this.refuseLength();
      cursor.position = this.start + ++at;
      if (this.hasRecord()) return true;
      if (at >= this.refillAt) at = this.refill();
    }
    return false;
  }

  /** Fills in the cursor. It leaves `op` alone for a line that is to be skipped. */
  protected abstract parse(at: number): number;

  protected skipBlanks(at: number): number {
    while (this.isBlank(at)) at++;
    return at;
  }

  protected isBlank(at: number): boolean {
    const byte = this.buffer[at];
    return byte === SPACE || byte === TAB;
  }

  protected skipLine(at: number): number {
    while (!isLineEnd(this.buffer[at])) at++;
    return at;
  }

  protected decimal(at: number, expected: string): number {
    const first = at;
    let number = 0;
    for (let digit; (digit = this.buffer[at] - ZERO) >= 0 && digit <= 9; at++)
      number = 10 * number + digit;
    if (at === first) this.refuse(at, expected);
    this.number = number;
    return at;
  }

  /** Blanks may come before it, and in some traces after its `0x`. */
  protected address(at: number): number {
    const { cursor, buffer } = this;
    if (buffer[at] <= SPACE) at = this.skipBlanks(at);
    if (buffer[at] === ZERO && (buffer[at + 1] | LOWER_CASE) === X) at += 2;
    const first = at;
    let low = 0;
    for (let digit; (digit = HEX_DIGITS[buffer[at]]) >= 0; at++) low = (low << 4) | digit;
    cursor.high = 0;
    cursor.low = low;
    return at > first && at <= first + 8 ? at : this.unusualAddress(first);
  }

  private unusualAddress(at: number): number {
    const first = (at = this.skipBlanks(at));
    let [high, low] = [0, 0];
    for (let digit; (digit = HEX_DIGITS[this.buffer[at]]) >= 0; at++) {
      if (high >>> 28 !== 0) this.refuse(first, 'An address has at most 64 bits.');
      high = (high << 4) | (low >>> 28);
      low = (low << 4) | digit;
    }
    if (at === first) this.refuse(at, 'Expected an address in hexadecimal.');
    this.cursor.high = high;
    this.cursor.low = low;
    return at;
  }

  protected refuse(at: number, cause: string): never {
    if (at - this.lineStart >= MAX_LINE_BYTES) this.refuseLength();
    throw new InputError(cause, {
      file: this.source.path,
      line: this.cursor.line,
      column: at - this.lineStart + 1,
    });
  }

  private refuseLength(): never {
    return this.refuse(this.lineStart, `A line may have at most ${grouped(MAX_LINE_BYTES)} bytes.`);
  }

  private hasRecord(): boolean {
    return this.cursor.op !== Op.End;
  }

  /** Returns the place of the line's last byte. */
  private endLine(at: number): number {
    const { buffer } = this;
    at = this.skipBlanks(at);
    if (buffer[at] === HASH) at = this.skipLine(at);
    if (!isLineEnd(buffer[at])) this.refuse(at, 'Expected the line to end after the address.');
    return buffer[at] === RETURN && buffer[at + 1] === LINE_FEED ? at + 1 : at;
  }

  private refill(): number {
    const room = this.buffer.length - 2;
    this.start = this.cursor.position;
    this.length = this.source.read(this.buffer.subarray(0, room), this.start);
    // A line feed after the bytes stops every scan, and ends a last line that lacks one.
    this.buffer[this.length] = LINE_FEED;
    this.refillAt = this.length === room ? room - MAX_LINE_BYTES : room + 2;
    return 0;
  }
}

function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === RETURN;
}
