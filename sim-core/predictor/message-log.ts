import { didYouMean, plural } from '../../compiler/diagnostics';
import type { Location } from '../../compiler/source';
import { isMissingValue, isRoundedNumber } from '../host/spreadsheet-cells';
import { Entry, type Role } from '../model/entries';
import type { MemorySystem } from '../model/memory-system';
import { Message } from '../model/messages';
import { eventName } from '../model/narration';
import { LogPredictor } from './log-predictor';

export const LOG_COLUMNS = ['node', 'role', 'block', 'sender', 'type'];
/** A log need not have these. */
const OPTIONAL_COLUMNS = ['cycle', 'state'];
/** How many rows may come before the header, such as a title. */
const MAX_PREAMBLE_ROWS = 5;

/** Writes a line of CSV for each message that arrives. Nothing in one needs quoting. */
export function logMessages(
  memory: MemorySystem,
  clock: () => number | undefined,
  write: (text: string) => void,
): void {
  const { entries, blocks, signals } = memory;
  write(`${[...LOG_COLUMNS, ...OPTIONAL_COLUMNS].join(',')}\n`);
  signals.arrived.push((entry, message) => {
    const block = blocks.address(entries.get(entry, Entry.Block));
    const [receiver, sender] = [entries.agent(entry), memory.agentAt(message, Message.From)].map(
      (agent) => entries.topology.nameOfAgent(agent),
    );
    write(
      `${receiver},${entries.role(entry)},${block},${sender},${eventName(memory, message)},${clock() ?? ''},${entries.state(entry).name}\n`,
    );
  });
}

/** Cells of one column that stand for a missing value. The place is that of the first. */
export interface LogWarning extends Location {
  severity: 'warning';
  code: 'missing-value';
  message: string;
  rows: number;
}

/** Reads the rows of a message log. */
export class CsvLog {
  /** Where each of `OPTIONAL_COLUMNS` is in a row, or -1. */
  private optionalPositions = [-1, -1];
  /** Where each of `LOG_COLUMNS` is in a row, once the header has been seen. */
  private positions?: number[];
  private width = 0;
  /** The first block that was written with `0x`, and the first in hexadecimal without it. */
  private readonly examples: { prefixed?: string; bare?: string } = {};
  private readonly preamble: { cells: string[]; line: number }[] = [];
  private readonly gaps = new Map<
    string,
    { name: string; cell: string; line: number; rows: number }
  >();

  constructor(
    private readonly file: string,
    private readonly predictor: LogPredictor,
  ) {}

  addRow(cells: string[], line: number): void {
    const isComment = cells[0].startsWith('#') && cells.length < LOG_COLUMNS.length;
    if (isComment || cells.every((it) => it === '')) return;
    if (this.positions === undefined) return this.seekHeader(cells, line);
    const values = this.positions.map((at) => cells[at] ?? '');
    if (values.includes(''))
      this.refuse(line, `This row has no ${LOG_COLUMNS[values.indexOf('')]}.`);
    const [node, role, block, sender, type] = values;
    if (role.toLowerCase() === 'role') return;
    if (cells.slice(this.width).some((it) => it !== ''))
      this.refuse(line, `This row has ${cells.length} cells, and the header has ${this.width}.`);
    this.checkBlock(block, line);
    for (const [at, cell] of values.entries())
      if (isMissingValue(cell)) this.noteGap(LOG_COLUMNS[at], cell, line);
    const [cycle, state] = this.optionalPositions.map((at) => cells[at] || undefined);
    const time = Number.isFinite(Number(cycle)) ? Number(cycle) : undefined;
    this.predictor.add(
      { node, role: this.roleOf(role, line), block, sender, type, state, cycle: time },
      line,
    );
  }

  /** Refuses a file in which no header has been found. */
  finish(): void {
    if (this.positions === undefined) this.refuseHeader();
  }

  /** Such a cell may be a real label, as a message type called `NULL` is, so it is not refused. */
  warnings(): LogWarning[] {
    return [...this.gaps.values()].map(({ name, cell, line, rows }) => ({
      file: this.file,
      line,
      column: 1,
      severity: 'warning',
      code: 'missing-value',
      message: `The ${name} is '${cell}' in ${plural(rows, 'row')}, from this one on. That looks like a missing value, but it counts as a ${name} of its own, which changes the hit rate. Mend or delete such rows.`,
      rows,
    }));
  }

  private noteGap(name: string, cell: string, line: number): void {
    const key = `${name} ${cell.toLowerCase()}`;
    const gap = this.gaps.get(key) ?? { name, cell, line, rows: 0 };
    gap.rows++;
    this.gaps.set(key, gap);
  }

  /** A log with no header has the columns in their usual order. */
  private seekHeader(cells: string[], line: number): void {
    const names = cells.map((it) => it.toLowerCase());
    this.width = cells.length;
    if (LOG_COLUMNS.every((it) => names.includes(it))) {
      const twice = LOG_COLUMNS.find((it) => names.indexOf(it) !== names.lastIndexOf(it));
      if (twice !== undefined) this.refuse(line, `The header has two columns called '${twice}'.`);
      this.positions = LOG_COLUMNS.map((it) => names.indexOf(it));
      this.optionalPositions = OPTIONAL_COLUMNS.map((it) => names.indexOf(it));
    } else if (
      this.preamble.length === 0 &&
      [0, OPTIONAL_COLUMNS.length].includes(names.length - LOG_COLUMNS.length) &&
      isRole(names[1])
    ) {
      this.positions = LOG_COLUMNS.map((_, at) => at);
      this.optionalPositions = OPTIONAL_COLUMNS.map((_, at) => LOG_COLUMNS.length + at);
      this.addRow(cells, line);
    } else if (this.preamble.push({ cells: names, line }) > MAX_PREAMBLE_ROWS) {
      this.refuseHeader();
    }
  }

  /** Two blocks must not pass for one, nor one for two. */
  private checkBlock(block: string, line: number): void {
    const { examples } = this;
    if (isRoundedNumber(block))
      this.refuse(
        line,
        `A spreadsheet has rounded the block '${block}'. Import that column as text.`,
      );
    if (/^0x/i.test(block)) examples.prefixed ??= block;
    else if (/^\d+[a-f][\da-f]*$/i.test(block)) examples.bare ??= block;
    if (examples.prefixed && examples.bare)
      this.refuse(
        line,
        `The blocks '${examples.prefixed}' and '${examples.bare}' are written in two ways, so 40 could mean 0x28 or 0x40. Give 0x to all, or to none.`,
      );
  }

  private refuseHeader(): never {
    const header = this.preamble.find(({ cells }) => cells.some((it) => LOG_COLUMNS.includes(it)));
    const missing = header && LOG_COLUMNS.find((it) => !header.cells.includes(it));
    const cause =
      missing === undefined ? 'There is no header' : `The header has no column '${missing}'`;
    const otherForm = header
      ? ''
      : " gem5's ProtocolTrace is read too, if it has a transition in its first 64 KiB.";
    this.refuse(
      header?.line ?? 1,
      `${cause}. A message log has the columns ${LOG_COLUMNS.join(',')}.${otherForm}`,
    );
  }

  private roleOf(cell: string, line: number): Role {
    const role = cell.toLowerCase();
    if (isRole(role)) return role;
    this.refuse(
      line,
      `The role must be cache or directory, not '${cell}'.${didYouMean(cell, ['cache', 'directory'])}`,
    );
  }

  private refuse(line: number, cause: string): never {
    return this.predictor.refuse(line, cause);
  }
}

function isRole(text: string): text is Role {
  return text === 'cache' || text === 'directory';
}
