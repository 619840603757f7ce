import { CsvError, parse, type Info } from 'csv-parse';
import { Readable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { grouped } from '../../compiler/limits';
import { InputError } from '../input-error';
import { gunzipped, type Unpacked } from './compression';
import type { ByteSource } from './files';
import { textPieces } from './text';
import { membersOfZip } from './zip';

const MAX_ROW_BYTES = 1 << 16;
const DELIMITERS = [',', ';', '\t'];

/** Streams the rows of a table that has at least so many columns. */
export async function readRows(
  file: ByteSource,
  columns: number,
  onRow: (cells: string[], line: number) => void,
): Promise<void> {
  const source = gunzipped(tableIn(file));
  const parser = parse({
    delimiter: delimiterOf(source, columns),
    record_delimiter: ['\r\n', '\n', '\r'],
    info: true,
    max_record_size: MAX_ROW_BYTES,
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
  });
  const pieces = Readable.from(textPieces(source)).on('error', (error) => parser.destroy(error));
  try {
    for await (const row of pieces.pipe(parser) as AsyncIterable<{ record: string[]; info: Info }>)
      onRow(row.record.map(asSeen), row.info.lines);
  } catch (error) {
    // Damage shows as a bad row long before the checksum is reached.
    source.checkWhole?.();
    if (!(error instanceof CsvError)) throw error;
    const cause =
      error.code === 'CSV_MAX_RECORD_SIZE'
        ? `A row may have at most ${grouped(MAX_ROW_BYTES)} bytes. Is a quote left open?`
        : `This is not CSV. ${error.message}.`;
    throw new InputError(cause, { file: source.path, line: parser.info.lines, column: 1 });
  }
}

/** The start of a file's text, unpacked, by which to tell its format. */
export function sampleOf(file: ByteSource): string {
  const [sample] = textPieces(gunzipped(tableIn(file)));
  return stripVTControlCharacters(sample);
}

/** Streams a file's lines, unpacked. */
export function readLines(file: ByteSource, onLine: (text: string, line: number) => void): void {
  const source = gunzipped(tableIn(file));
  let [rest, line] = ['', 0];
  const checkLength = (text: string): void => {
    if (text.length > MAX_ROW_BYTES)
      throw new InputError(`A line may have at most ${grouped(MAX_ROW_BYTES)} characters.`, {
        file: source.path,
        line: line + 1,
        column: 1,
      });
  };
  try {
    for (const piece of textPieces(source)) {
      const lines = (rest + piece).split(/\r\n|\n|\r(?!$)/);
      rest = lines.pop() ?? '';
      for (const text of lines) {
        checkLength(text);
        onLine(asSeen(text), ++line);
      }
      // A line that never ends must not fill the memory.
      checkLength(rest.replace(/\r$/, ''));
    }
    onLine(asSeen(rest), line + 1);
  } catch (error) {
    source.checkWhole?.();
    throw error;
  }
}

/** Cells that look the same must be the same, whatever colour codes or padding they carry. */
function asSeen(cell: string): string {
  return /^[ -~]*$/.test(cell)
    ? cell
    : stripVTControlCharacters(cell).replaceAll('\0', '').normalize('NFKC');
}

function tableIn(file: ByteSource): Unpacked {
  const members = membersOfZip(file) ?? [file];
  if (members.length !== 1)
    throw new InputError(
      `Cannot read '${file.path}': the archive must hold one file, not ${members.length}.`,
    );
  return members[0];
}

/** The one that gives most rows enough cells. With all three at once, a decimal comma would shift the columns. */
function delimiterOf(source: ByteSource, columns: number): string {
  const [sample] = textPieces(source);
  const lines = sample.replace(/"[^"]*"/g, '').split(/[\r\n]+/);
  const scoreOf = (delimiter: string): number =>
    lines.reduce((sum, it) => sum + Math.min(columns, it.split(delimiter, columns).length), 0);
  return DELIMITERS.toSorted((a, b) => scoreOf(b) - scoreOf(a))[0];
}
