import { grouped } from '../../../compiler/limits';
import type { Unpacked } from '../../host/compression';
import { InputError } from '../../input-error';
import type { MachineState } from '../../engine/machine-state';
import { Op } from '../workload';
import { Account, Skipped, type Unused } from './account';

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
const MAX_COMPUTE_CYCLES = 2 ** 31 - 1;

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
  source: Unpacked;
  nodes: number;
  isTimed: boolean;
  /** Whether each node has a file of its own. */
  isOneOfMany: boolean;
  /** Of addresses that have no `0x`. */
  addressBase: number;
  /** What to add to the message about a bad line. */
  adviceAt?: (line: number) => string;
}

/** Scans a trace's lines, holding only a buffer's worth of the file. Methods take a place in the buffer, and return the next. */
export abstract class LineReader {
  readonly cursor: TraceCursor;
  readonly account: Account;
  /** Whether one file holds the references of all nodes. */
  readonly namesNodes: boolean = false;
  readonly maintainsCaches: boolean = false;
  protected readonly buffer: Uint8Array;
  protected readonly nodes: number;
  private readonly source: Unpacked;
  private readonly isDecimal: boolean;
  /** What `decimal` read last. */
  protected number = 0;
  protected lineStart = 0;
  /** The part of the file that is in the buffer. A line may start anywhere before `refillAt`. */
  private start = 0;
  private length = 0;
  private refillAt = 0;

  constructor(protected readonly setting: TraceSetting) {
    const { state, source, nodes, addressBase } = setting;
    [this.source, this.nodes, this.isDecimal] = [source, nodes, addressBase === 10];
    this.account = state.keep(new Account());
    this.cursor = state.keep(new TraceCursor());
    this.buffer = new Uint8Array(
      Math.max(LEAST_BUFFER_BYTES, Math.floor(ALL_BUFFERS_BYTES / Math.max(4, nodes))),
    );
  }

  get progress(): number {
    return this.source.progress?.() ?? this.cursor.position / Math.max(1, this.source.size);
  }

  /** How many threads have been dealt to the nodes. */
  get threads(): number {
    return 0;
  }

  /** The names of the columns that were passed over. */
  unusedColumns(): string[] {
    return this.account.unusedColumns();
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
      else at = this.blankOrComment(at);
      if (buffer[at] !== LINE_FEED) at = this.endLine(at);
      if (at - lineStart >= MAX_LINE_BYTES) this.refuseLength();
      cursor.position = this.start + ++at;
      if (this.hasRecord()) return true;
      if (at >= this.refillAt) at = this.refill();
    }
    return false;
  }

  /** Fills in the cursor. For a line that holds no record, it calls `leaveOutLine`. */
  protected abstract parse(at: number): number;

  protected blankOrComment(at: number): number {
    return this.leaveOutLine(at, this.buffer[at] === HASH ? Skipped.comment : Skipped.blank);
  }

  protected leaveOutLine(at: number, kind: Skipped): number {
    this.account.skipped[kind]++;
    return this.skipLine(at);
  }

  /** Passes over the rest of the line, if blanks part it from what came before. */
  protected leaveOutRest(at: number, column: Unused): number {
    if (!this.isBlank(at)) return at;
    at = this.skipBlanks(at);
    if (this.isAtEnd(at)) return at;
    this.account.unused |= column;
    return this.skipLine(at);
  }

  /** Whether nothing is left of the line but a comment. */
  protected isAtEnd(at: number): boolean {
    return isLineEnd(this.buffer[at]) || this.buffer[at] === HASH;
  }

  protected textAt(from: number, to: number): string {
    let text = '';
    for (let at = from; at < to; at++) text += String.fromCharCode(this.buffer[at]);
    return text;
  }

  /** Makes the number just read the cursor's node. */
  protected takeNode(at: number): void {
    if (this.number >= this.nodes) this.refuseNode(at);
    this.cursor.node = this.number;
  }

  protected checkCycles(at: number, cycles: number, advice = ''): void {
    if (cycles > MAX_COMPUTE_CYCLES)
      this.refuse(
        at,
        `That is too many cycles to compute: a line may have at most ${grouped(MAX_COMPUTE_CYCLES)}.${advice}`,
      );
  }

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

  protected address(at: number): number {
    return this.isDecimal ? this.decimalAddress(at) : this.hexadecimal(at);
  }

  /** Reads into the cursor's address. Blanks may come before it, and in some traces after its `0x`. */
  protected hexadecimal(at: number): number {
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

  private decimalAddress(at: number): number {
    const { cursor, buffer } = this;
    const first = (at = this.skipBlanks(at));
    if (buffer[at] === ZERO && (buffer[at + 1] | LOWER_CASE) === X) return this.hexadecimal(at);
    let [high, low] = [0, 0];
    for (let digit; (digit = buffer[at] - ZERO) >= 0 && digit <= 9; at++) {
      const sum = 10 * low + digit;
      high = 10 * high + Math.floor(sum / 2 ** 32);
      low = sum >>> 0;
    }
    if (at === first || HEX_DIGITS[buffer[at]] >= 0)
      this.refuse(first, 'Expected an address in decimal.');
    if (high >= 2 ** 32) this.refuse(first, 'An address has at most 64 bits.');
    cursor.high = high | 0;
    cursor.low = low | 0;
    this.account.hasDecimalAddresses = true;
    return at;
  }

  protected refuse(at: number, cause: string): never {
    if (at - this.lineStart >= MAX_LINE_BYTES) this.refuseLength();
    this.fail(at, cause + (this.setting.adviceAt?.(this.cursor.line) ?? ''));
  }

  private refuseNode(at: number): never {
    this.fail(at, `There is no node ${this.number}: machine.nodes is ${this.nodes}.`);
  }

  private fail(at: number, message: string): never {
    // Damage shows as a bad line long before the checksum is reached.
    this.source.checkWhole?.();
    throw new InputError(message, {
      file: this.source.path,
      line: this.cursor.line,
      column: at - this.lineStart + 1,
    });
  }

  private refuseLength(): never {
    return this.fail(this.lineStart, `A line may have at most ${grouped(MAX_LINE_BYTES)} bytes.`);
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

export function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === RETURN;
}
