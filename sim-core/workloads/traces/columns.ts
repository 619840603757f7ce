import { grouped } from '../../../compiler/limits';
import { splitAddress } from '../../model/addresses';
import { isMissingValue, isRoundedNumber } from '../../host/spreadsheet-cells';
import { decodeText } from '../../host/text';
import { listOf } from '../../schema/fields';
import type { ColumnRole } from '../trace-schema';
import { Op } from '../workload';
import { Skipped } from './account';
import { cellsOf, type Cell } from './cells';
import type { Layout, Meaning } from './layout';
import type { TraceSetting } from './lines';
import { MultiRecordReader } from './multi-record';

/** A spreadsheet may write 3 as `3.0` or `3,0`. */
const ZERO_FRACTION = /[.,]0+$/;
/** Every label is remembered, so a column of times that is named as the thread would fill the memory. */
const MAX_THREADS = 1_000_000;
/** `asciiBytes` gives this byte for every character of UTF-16 that is beyond Latin-1. */
const LOST_CHARACTER = 0xff;

/** A text or CSV trace whose columns the scenario names. */
export class ColumnReader extends MultiRecordReader {
  override readonly namesNodes: boolean;
  /** These two need no rewinding: they depend on the file alone, and only grow. */
  private readonly threadOrdinals = new Map<string, number>();
  private widestRow = 0;

  constructor(
    setting: TraceSetting,
    private readonly layout: Layout,
  ) {
    super(setting);
    this.namesNodes = (layout.positions.node ?? layout.positions.thread) !== undefined;
  }

  override get threads(): number {
    return this.threadOrdinals.size;
  }

  override unusedColumns(): string[] {
    const { positions, headings } = this.layout;
    const used = Object.values(positions);
    const others = Array.from({ length: this.widestRow }, (_, at) => at)
      .filter((at) => !used.includes(at))
      .map((at) => headings?.at(at) || `column ${at + 1}`);
    return [...others, ...super.unusedColumns()];
  }

  /** A row may start with a spreadsheet's `#N/A`, which is no comment. */
  protected override blankOrComment(at: number): number {
    const first = cellsOf(this.textAt(at, this.skipLine(at)), this.layout.separator).at(0);
    return first && /^#\w/.test(first.text) && isMissingValue(first.text)
      ? this.parse(at)
      : super.blankOrComment(at);
  }

  protected parse(at: number): number {
    const { separator, positions, headerEnd, headings } = this.layout;
    const end = this.skipLine(at);
    const cells = cellsOf(this.lineUpTo(end), separator);
    const width = cells.findLastIndex(({ text }) => text !== '') + 1;
    if (width === 0) return this.leaveOutLine(end, Skipped.blank);
    if (this.cursor.line <= headerEnd || this.repeatsHeader(cells))
      return this.leaveOutLine(end, Skipped.header);
    const meaning = this.meaningIn(cells);
    if (meaning === 'skip') return this.leaveOutLine(end, Skipped.otherOperation);
    if (headings && width > headings.length)
      this.refuse(at, `This row has ${width} cells, and the header has ${headings.length}.`);
    this.widestRow = Math.max(this.widestRow, width);
    if (positions.node !== undefined) this.takeNode(this.wholeNumber(cells, 'node'));
    if (positions.thread !== undefined) this.dealThread(this.cellFor(cells, 'thread'));
    const { high, low } = splitAddress(this.addressIn(this.cellFor(cells, 'address')));
    if (positions.computeCycles !== undefined) {
      this.checkCycles(this.wholeNumber(cells, 'computeCycles'), this.number);
      this.addComputation(this.number);
    }
    this.addRecord(meaning === 'write' ? Op.Write : Op.Read, high, low);
    return end;
  }

  private lineUpTo(end: number): string {
    const line = this.textAt(this.lineStart, end);
    return /[\x80-\xff]/.test(line) ? decodeText(this.buffer.subarray(this.lineStart, end)) : line;
  }

  /** As where files have been joined. */
  private repeatsHeader(cells: readonly Cell[]): boolean {
    return this.layout.headings?.every((heading, at) => cells.at(at)?.text === heading) ?? false;
  }

  private cellFor(cells: readonly Cell[], role: ColumnRole): Cell {
    const position = this.layout.positions[role] ?? 0;
    const cell = cells.at(position);
    if (cell === undefined || cell.text === '' || (role === 'thread' && isMissingValue(cell.text)))
      this.refuse(
        this.lineStart + (cell?.at ?? 0),
        `This line has no ${role} in column ${position + 1}.`,
      );
    return cell;
  }

  private refuseCell({ at }: Cell, cause: string): never {
    return this.refuse(this.lineStart + at, cause);
  }

  private meaningIn(cells: readonly Cell[]): Meaning {
    const { positions, meanings } = this.layout;
    if (positions.operation === undefined) return 'read';
    const cell = this.cellFor(cells, 'operation');
    return (
      meanings.get(cell.text.replace(ZERO_FRACTION, '').toLowerCase()) ??
      this.refuseCell(
        cell,
        `The operation '${cell.text}' is not ${listOf([...meanings.keys()])}. Say what it means, as in operations: { read: [0], write: [1], skip: [2] }.`,
      )
    );
  }

  /** Leaves it in `number`, and returns its place. */
  private wholeNumber(cells: readonly Cell[], role: 'node' | 'computeCycles'): number {
    const cell = this.cellFor(cells, role);
    const digits = cell.text.replace(ZERO_FRACTION, '');
    const advice = role === 'node' ? ' A column of names can be the thread instead.' : '';
    if (!/^\d+$/.test(digits))
      this.refuseCell(cell, `The ${role} must be a whole number, not '${cell.text}'.${advice}`);
    this.number = Number(digits);
    return this.lineStart + cell.at;
  }

  private dealThread(cell: Cell): void {
    const { threadOrdinals, buffer, lineStart } = this;
    // Two labels that have lost their letters would pass for one thread.
    if (
      cell.text.includes(String.fromCharCode(LOST_CHARACTER)) &&
      buffer.subarray(lineStart, this.skipLine(lineStart)).includes(LOST_CHARACTER)
    )
      this.refuseCell(
        cell,
        "This thread's name has letters that cannot be read in this encoding. Save the trace as UTF-8.",
      );
    const key = cell.text.replace(ZERO_FRACTION, '').toLowerCase();
    const ordinal = threadOrdinals.get(key) ?? threadOrdinals.size;
    if (ordinal >= MAX_THREADS)
      this.refuseCell(cell, `A trace may name at most ${grouped(MAX_THREADS)} threads.`);
    threadOrdinals.set(key, ordinal);
    this.cursor.node = ordinal % this.nodes;
  }

  private addressIn(cell: Cell): bigint {
    if (isRoundedNumber(cell.text))
      this.refuseCell(
        cell,
        `A spreadsheet has rounded the address '${cell.text}'. Import that column as text.`,
      );
    const digits = cell.text.replace(ZERO_FRACTION, '');
    const hasPrefix = /^0x/i.test(digits);
    const isDecimal = this.setting.addressBase === 10 && !hasPrefix;
    if (!(isDecimal ? /^\d+$/ : /^(0x)?[\da-f]+$/i).test(digits))
      this.refuseCell(
        cell,
        `Expected an address in ${isDecimal ? 'decimal' : 'hexadecimal'}, not '${cell.text}'.`,
      );
    const address = BigInt(isDecimal || hasPrefix ? digits : `0x${digits}`);
    if (address >> 64n > 0n) this.refuseCell(cell, 'An address has at most 64 bits.');
    this.account.hasDecimalAddresses ||= isDecimal;
    return address;
  }
}
