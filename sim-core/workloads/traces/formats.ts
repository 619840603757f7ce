/** A reader for each format of trace. docs/traces.md shows them. */
import type { TraceFormat } from '../../scenario/workload-schema';
import { KeyedTable } from '../../state/keyed-table';
import { Op } from '../workload';
import { LineReader, LOWER_CASE, type TraceSetting } from './lines';

const [COLON, COMMA, EQUALS, SEMICOLON, DASH, ZERO] = Array.from(':,=;-0', (it) =>
  it.charCodeAt(0),
);
const [I, L, M, R, S, W] = Array.from('ilmrsw', (it) => it.charCodeAt(0));
const MAX_COMPUTE_CYCLES = 2 ** 31 - 1;

/** `r 0x1a2b` */
class AccessReader extends LineReader {
  protected parse(at: number): number {
    const letter = this.buffer[at] | LOWER_CASE;
    if ((letter !== R && letter !== W) || !this.isBlank(at + 1))
      this.refuse(at, "Expected 'r' or 'w', and then an address.");
    this.cursor.op = letter === W ? Op.Write : Op.Read;
    return this.address(at + 2);
  }
}

/** `1 r 1a2b` */
class NodeReader extends AccessReader {
  protected override parse(at: number): number {
    const end = this.decimal(at, "Expected a node's number, as in '0 r 1a2b'.");
    if (this.number >= this.nodes)
      this.refuse(at, `There is no node ${this.number}: machine.nodes is ${this.nodes}.`);
    this.cursor.node = this.number;
    return super.parse(this.skipBlanks(end));
  }
}

/** `0x400810: R 0x602040; TID: 14030`. Threads are dealt to the nodes in the order that they first appear. */
class PinReader extends AccessReader {
  private readonly threads: KeyedTable;

  constructor(setting: TraceSetting) {
    super(setting);
    this.threads = setting.state.keep(new KeyedTable(2));
  }

  protected override parse(at: number): number {
    const { buffer, threads } = this;
    at = this.address(at);
    if (buffer[at] !== COLON) this.refuse(at, "Expected ':' after the instruction's address.");
    at = this.skipBlanks(super.parse(this.skipBlanks(at + 1)));
    if (buffer[at] !== SEMICOLON) return at;
    at = this.skipBlanks(at + 1);
    if (String.fromCharCode(...buffer.subarray(at, at + 4)).toUpperCase() !== 'TID:')
      this.refuse(at, "Expected 'TID:'.");
    const end = this.decimal(this.skipBlanks(at + 4), "Expected a thread's number.");
    const thread = threads.obtain(this.number | 0, Math.floor(this.number / 2 ** 32) | 0);
    this.cursor.node = threads.ordinalOf(thread) % this.nodes;
    return end;
  }
}

/** `0 0x1a2b` loads, `1` stores, and `2 0x1b` computes. */
class NusReader extends LineReader {
  protected override parse(at: number): number {
    const { cursor } = this;
    const label = this.buffer[at] - ZERO;
    if (label < 0 || label > 2 || !this.isBlank(at + 1))
      this.refuse(at, 'Expected 0, 1 or 2, and then a number in hexadecimal.');
    const end = this.address(at + 2);
    cursor.op = label === 0 ? Op.Read : label === 1 ? Op.Write : Op.Compute;
    if (label === 2 && (cursor.high !== 0 || cursor.low >>> 0 > MAX_COMPUTE_CYCLES))
      this.refuse(
        at,
        "That is too many cycles to compute. If it is an instruction's address, set the format to dinero.",
      );
    return end;
  }
}

/** `0 1a2b` or `r 1a2b 4`. What follows the address is ignored, as are instruction fetches and escapes. */
class DineroReader extends LineReader {
  protected override parse(at: number): number {
    const label = String.fromCharCode(this.buffer[at]).toLowerCase();
    if (!'01234rwimcv'.includes(label) || !this.isBlank(at + 1))
      this.refuse(at, "Expected a Dinero label: 0 to 4, or one of 'rwimcv'.");
    const end = this.address(at + 2);
    if ('0r1w'.includes(label)) this.cursor.op = '0r'.includes(label) ? Op.Read : Op.Write;
    return this.isBlank(end) ? this.skipLine(end) : end;
  }
}

/** ` L 1a2b,4`, ` S`, or ` M`, which is a load and then a store. */
class LackeyReader extends LineReader {
  private readonly modify: { owesStore: boolean };

  constructor(setting: TraceSetting) {
    super(setting);
    this.modify = setting.state.keep({ owesStore: false });
  }

  override read(): boolean {
    if (!this.modify.owesStore) return super.read();
    this.modify.owesStore = false;
    this.cursor.op = Op.Write;
    return true;
  }

  protected override parse(at: number): number {
    const { buffer } = this;
    const letter = buffer[at] | LOWER_CASE;
    const isMessage =
      buffer[at] === buffer[at + 1] && (buffer[at] === EQUALS || buffer[at] === DASH);
    if (isMessage || (letter === I && this.isBlank(at + 1))) return this.skipLine(at);
    if (![L, S, M].includes(letter) || !this.isBlank(at + 1))
      this.refuse(at, "Expected 'L', 'S', 'M' or 'I', and then an address.");
    this.cursor.op = letter === S ? Op.Write : Op.Read;
    this.modify.owesStore = letter === M;
    at = this.address(at + 2);
    if (buffer[at] === COMMA) at = this.decimal(at + 1, 'Expected a size.');
    return this.isBlank(at) ? this.skipLine(at) : at;
  }
}

export const READERS: Record<TraceFormat, new (setting: TraceSetting) => LineReader> = {
  ncsu: NodeReader,
  gatech: AccessReader,
  nus: NusReader,
  pin: PinReader,
  lackey: LackeyReader,
  dinero: DineroReader,
};
