import { InputError, type ByteSource } from '../host/files';
import type { MachineState } from '../state/machine-state';
import { Op } from './workload';

const BUFFER_BYTES = 1 << 16;
const MAX_LINE_BYTES = 4096;

const TAB = 0x09;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const HASH = 0x23;
const ZERO = 0x30;
const R = 0x72;
const W = 0x77;
const X = 0x78;
const LOWER_CASE = 0x20;

const HEX_DIGITS = Int8Array.from({ length: 256 }, (_, byte) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(byte).toLowerCase()),
);

/** The last reference read, and the place after it. */
export class TraceCursor {
  node = 0;
  op = Op.End;
  high = 0;
  low = 0;
  position = 0;
  line = 0;
}

/** Reads lines of the form `NODE r|w HEX-ADDRESS`, holding only a buffer's worth of the file. */
export class TraceReader {
  readonly cursor: TraceCursor;
  private readonly buffer = new Uint8Array(BUFFER_BYTES + 1);
  /** The part of the file that is in the buffer. A line may start anywhere before `refillAt`. */
  private start = 0;
  private length = 0;
  private refillAt = 0;

  constructor(
    state: MachineState,
    private readonly source: ByteSource,
    private readonly nodes: number,
  ) {
    this.cursor = state.keep(new TraceCursor());
  }

  get progress(): number {
    return this.cursor.position / Math.max(1, this.source.size);
  }

  /** False at the end of the file. */
  read(): boolean {
    const { cursor, buffer } = this;
    for (;;) {
      let at = cursor.position - this.start;
      if (at < 0 || at >= this.refillAt) at = this.refill();
      if (at >= this.length) return false;
      cursor.line++;
      const lineStart = at;
      at = this.skipBlanks(at);
      const isReference = !isLineEnd(buffer[at]) && buffer[at] !== HASH;
      if (isReference) at = this.skipBlanks(this.parseReference(at, lineStart));
      if (buffer[at] === HASH) while (!isLineEnd(buffer[at])) at++;
      if (!isLineEnd(buffer[at]))
        this.refuse(lineStart, at, 'Expected the line to end after the address.');
      if (at - lineStart >= MAX_LINE_BYTES)
        this.refuse(lineStart, lineStart, `A line may have at most ${MAX_LINE_BYTES} bytes.`);
      if (buffer[at] === RETURN && buffer[at + 1] === LINE_FEED) at++;
      cursor.position = this.start + at + 1;
      if (isReference) return true;
    }
  }

  private parseReference(at: number, lineStart: number): number {
    const { cursor, buffer } = this;
    const nodeStart = at;
    let node = 0;
    for (let digit; (digit = buffer[at] - ZERO) >= 0 && digit <= 9; at++) node = 10 * node + digit;
    if (at === nodeStart) this.refuse(lineStart, at, "Expected a node's number, as in '0 r 1a2b'.");
    if (node >= this.nodes) {
      this.refuse(
        lineStart,
        nodeStart,
        `There is no node ${node}: machine.nodes is ${this.nodes}.`,
      );
    }
    at = this.skipBlanks(at);
    const letter = buffer[at] | LOWER_CASE;
    if ((letter !== R && letter !== W) || !isBlank(buffer[at + 1])) {
      this.refuse(lineStart, at, "Expected 'r' or 'w', and then an address.");
    }
    cursor.node = node;
    cursor.op = letter === W ? Op.Write : Op.Read;
    return this.parseAddress(this.skipBlanks(at + 1), lineStart);
  }

  private parseAddress(at: number, lineStart: number): number {
    const { cursor, buffer } = this;
    if (buffer[at] === ZERO && (buffer[at + 1] | LOWER_CASE) === X) at += 2;
    const first = at;
    let high = 0;
    let low = 0;
    for (let digit; (digit = HEX_DIGITS[buffer[at]]) >= 0; at++) {
      if (high >>> 28 !== 0) this.refuse(lineStart, first, 'An address has at most 64 bits.');
      high = (high << 4) | (low >>> 28);
      low = (low << 4) | digit;
    }
    if (at === first) this.refuse(lineStart, at, 'Expected an address in hexadecimal.');
    cursor.high = high;
    cursor.low = low;
    return at;
  }

  private skipBlanks(at: number): number {
    while (isBlank(this.buffer[at])) at++;
    return at;
  }

  private refill(): number {
    this.start = this.cursor.position;
    this.length = this.source.read(this.buffer.subarray(0, BUFFER_BYTES), this.start);
    // A line feed after the bytes stops every scan, and ends a last line that lacks one.
    this.buffer[this.length] = LINE_FEED;
    this.refillAt = this.length === BUFFER_BYTES ? BUFFER_BYTES - MAX_LINE_BYTES : this.length;
    return 0;
  }

  private refuse(lineStart: number, at: number, cause: string): never {
    const place = { file: this.source.path, line: this.cursor.line, column: at - lineStart + 1 };
    throw new InputError(cause, place);
  }
}

function isBlank(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}

function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === RETURN;
}
