/** Reads the format of herd, from Alglave, Maranget and Tautschnig's "Herding Cats". */
import { grouped } from '../../compiler/limits';
import type { SourceFile, Span } from '../../compiler/source';
import {
  type Cell,
  type Instruction,
  isSameCell,
  type LitmusTest,
  locationsOf,
  type Proposition,
} from './test';
import { parseInstruction, refuse, registerNamed, valueIn } from './x86';

const LITMUS_LIMITS = {
  characters: 65_536,
  threads: 8,
  locations: 8,
  instructions: 32,
  nesting: 200,
};

const TOKEN = /\/\\|\\\/|=>|(?:P?\d+\s*:\s*%?)?\w+|\S/gi;
const TAIL = /(?<=^|[\r\n;])[^\S\r\n]*(?=(?:locations|filter|exists|~\s*exists|forall)\b)/i;
const COMMENT_OR_TITLE = /\(\*[^]*?(\*\)|$)|"[^"\r\n]*"/g;

interface Piece {
  text: string;
  span: Span;
}

/** What the threads give the initial state and the condition to name. */
interface Scope {
  threads: number;
  locations: ReadonlySet<string>;
}

/** Throws `InputError` at the first mistake. */
export function parseLitmus(file: SourceFile): LitmusTest {
  const { characters } = LITMUS_LIMITS;
  if (file.text.length > characters)
    refuse(
      { file, start: characters, end: file.text.length },
      `A litmus test may have at most ${grouped(characters)} characters.`,
    );
  const text = withoutComments(file);
  const whole: Piece = { text, span: { file, start: 0, end: text.length } };
  const [, architecture = '', name = ''] = /^\s*(\S+)[ \t]+(\S+)/.exec(text) ?? [];
  if (!/^x86(_64)?$/i.test(architecture))
    refuse(
      whole.span,
      'A litmus test starts with X86 or X86_64, and then its name. No other architecture is supported.',
    );

  const [opening, closing] = [text.indexOf('{'), text.indexOf('}')];
  if (opening < 0 || closing < opening)
    refuse(whole.span, 'There is no initial state. Write { } before the threads.');
  const rest = part(whole, closing + 1);
  const tailStart = TAIL.exec(rest.text)?.index ?? rest.text.length;
  const threads = parseThreads(part(rest, 0, tailStart));
  const used = threads.flat().flatMap((step) => ('location' in step ? step.location : []));
  const scope: Scope = { threads: threads.length, locations: new Set(used) };
  const initial = split(part(whole, opening + 1, closing), ';')
    .filter((item) => item.text !== '')
    .map((item) => parseInitial(item, scope));
  const test = {
    name,
    threads,
    initial,
    ...new TailParser(part(rest, tailStart), scope).parse(),
  };
  if (locationsOf(test).length > LITMUS_LIMITS.locations)
    refuse(rest.span, `A test may have at most ${LITMUS_LIMITS.locations} locations.`);
  return test;
}

/** Comments and titles become blanks, so that every offset stays as it is. */
function withoutComments(file: SourceFile): string {
  return file.text.replace(COMMENT_OR_TITLE, (text, closing: string | undefined, start: number) => {
    if (closing === '')
      refuse({ file, start, end: start + 2 }, "This comment is never closed. End it with '*)'.");
    return text.replace(/[^\r\n]/g, ' ');
  });
}

/** Without the white space at its ends. */
function part({ text, span }: Piece, from: number, to = text.length): Piece {
  const inner = text.slice(from, to);
  const start = span.start + from + inner.length - inner.trimStart().length;
  return { text: inner.trim(), span: { file: span.file, start, end: start + inner.trim().length } };
}

function split(piece: Piece, separator: string): Piece[] {
  let next = 0;
  return piece.text.split(separator).map(({ length }) => {
    next += length + 1;
    return part(piece, next - length - 1, next - 1);
  });
}

function parseThreads(program: Piece): Instruction[][] {
  const rows = split(program, ';').filter(({ text }) => text !== '');
  const heads = split(rows.at(0) ?? program, '|');
  if (heads.some(({ text }, at) => text.toUpperCase() !== `P${at}`))
    refuse(program.span, "Expected the threads' names, as in 'P0 | P1 ;'.");
  if (heads.length > LITMUS_LIMITS.threads)
    refuse(program.span, `A test may have at most ${LITMUS_LIMITS.threads} threads.`);

  const threads = heads.map((): Instruction[] => []);
  for (const row of rows.slice(1)) {
    const cells = split(row, '|');
    if (cells.length !== heads.length)
      refuse(
        row.span,
        `This row needs a column for each of the ${heads.length} threads, and a ';' at its end.`,
      );
    for (const [at, { text, span }] of cells.entries()) {
      if (text === '') continue;
      if (threads[at].length === LITMUS_LIMITS.instructions)
        refuse(span, `A thread may have at most ${LITMUS_LIMITS.instructions} instructions.`);
      threads[at].push(parseInstruction(text, span));
    }
  }
  return threads;
}

function parseInitial({ text, span }: Piece, scope: Scope): LitmusTest['initial'][number] {
  const [, declared = '', value = '0'] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
  const cell = declared.trim().replace(/^(u?int(32|64)_t|int|long)\s+/i, '');
  return { cell: parseCell({ text: cell, span }, scope), value: valueIn(value.trim(), span) };
}

function parseCell({ text, span }: Piece, { threads, locations }: Scope): Cell {
  const [, number, written = ''] = /^(?:P?(\d+)\s*:\s*%?)?\[?([a-z_]\w*)\]?$/i.exec(text) ?? [];
  if (written === '')
    refuse(
      span,
      `Expected a location such as x, or a register such as 0:rax, but found '${text}'.`,
    );
  if (number === undefined) {
    // A slip of letter case would silently name a location that no thread touches.
    const namesake = [...locations].find((name) => name.toLowerCase() === written.toLowerCase());
    if (namesake !== undefined && !locations.has(written))
      refuse(
        span,
        `No thread uses '${written}'. Did you mean '${namesake}'? Letter case matters in a location's name.`,
      );
    return { name: written, label: `[${written}]` };
  }
  const [thread, name] = [Number(number), registerNamed(written)];
  if (thread >= threads) refuse(span, `There is no thread ${thread}.`);
  return {
    thread,
    name: name ?? refuse(span, `There is no register '${written}'.`),
    label: `${thread}:${written}`,
  };
}

/** What follows the threads: `locations`, and the condition. */
class TailParser {
  private readonly tokens: Piece[];
  private readonly observed: Cell[] = [];
  private position = 0;

  constructor(
    private readonly tail: Piece,
    private readonly scope: Scope,
  ) {
    this.tokens = [...tail.text.matchAll(TOKEN)].map(({ 0: text, index }) =>
      part(tail, index, index + text.length),
    );
  }

  parse(): Pick<LitmusTest, 'observed' | 'quantifier' | 'proposition' | 'condition'> {
    if (this.accept('locations')) {
      this.expect('[');
      while (!this.accept(']')) if (!this.accept(';')) this.cell();
    }
    const { span } = this.next;
    if (this.accept('filter'))
      refuse(span, "'filter' is not supported. Make it a part of the condition.");
    const condition = this.tail.text.slice(span.start - this.tail.span.start).replace(/\s+/g, ' ');
    const quantifier =
      condition === '' || this.accept('forall')
        ? 'forall'
        : this.accept('~')
          ? '~exists'
          : 'exists';
    if (quantifier !== 'forall') this.expect('exists');
    const proposition =
      condition === '' ? { kind: 'and' as const, operands: [] } : this.implication(0);
    this.accept(';');
    if (this.next.text !== '')
      refuse(this.next.span, `Expected the end of the test but found '${this.next.text}'.`);
    const order = ({ thread = LITMUS_LIMITS.threads, name }: Cell): string => `${thread} ${name}`;
    const observed = this.observed.sort((a, b) => order(a).localeCompare(order(b), 'en'));
    return { observed, quantifier, proposition, condition: condition || 'forall (true)' };
  }

  private implication(depth: number): Proposition {
    const operand = this.series('or', '\\/', () =>
      this.series('and', '/\\', () => this.atom(depth)),
    );
    if (!this.accept('=>')) return operand;
    return { kind: 'or', operands: [{ kind: 'not', operand }, this.implication(depth + 1)] };
  }

  private series(kind: 'and' | 'or', sign: string, operand: () => Proposition): Proposition {
    const operands = [operand()];
    while (this.accept(sign)) operands.push(operand());
    return { kind, operands };
  }

  private atom(depth: number): Proposition {
    if (depth > LITMUS_LIMITS.nesting)
      refuse(this.next.span, `A condition may be nested at most ${LITMUS_LIMITS.nesting} deep.`);
    if (this.accept('~') || this.accept('not'))
      return { kind: 'not', operand: this.atom(depth + 1) };
    if (this.accept('true')) return { kind: 'and', operands: [] };
    if (this.accept('false')) return { kind: 'or', operands: [] };
    if (this.accept('(')) {
      const inner = this.implication(depth + 1);
      this.expect(')');
      return inner;
    }
    const cell = this.cell();
    this.expect('=');
    const { text, span } = this.take();
    return { kind: 'equals', cell, value: valueIn(text, span) };
  }

  private cell(): Cell {
    const isBracketed = this.accept('[');
    const cell = parseCell(this.take(), this.scope);
    if (isBracketed) this.expect(']');
    if (!this.observed.some((other) => isSameCell(other, cell))) this.observed.push(cell);
    return cell;
  }

  private get next(): Piece {
    return this.tokens.at(this.position) ?? part(this.tail, this.tail.text.length);
  }

  private take(): Piece {
    const { next } = this;
    this.position++;
    return next;
  }

  private accept(word: string): boolean {
    const isNext = this.next.text.toLowerCase() === word;
    if (isNext) this.position++;
    return isNext;
  }

  private expect(word: string): void {
    const { text, span } = this.next;
    if (!this.accept(word))
      refuse(span, `Expected '${word}' but found ${text ? `'${text}'` : 'the end of the file'}.`);
  }
}
