import { InputError, type ByteSource } from '../../host/files';
import { listOf } from '../../scenario/fields';
import { TRACE_FORMATS, type TraceFormat } from '../../scenario/workload-schema';

const SAMPLE_BYTES = 1 << 16;
/** Programs lie above this, and pauses between references below it. */
const LOWEST_INSTRUCTION = 0x10000;

const FIRST_LINES: [RegExp, TraceFormat][] = [
  [/^\d+\s+[rw]\s/i, 'ncsu'],
  [/^(0x)?[\da-f]+:\s/i, 'pin'],
  [/^(==\d+==|--\d+--|[ilsm]\s+[\da-f]+,)/i, 'lackey'],
  [/^([rw]\s+(0x)?[\da-f]+\s+\w|[imcv]\s)/i, 'dinero'],
  [/^[rw]\s/i, 'gatech'],
  [/^[0-4]\s+(0x)?[\da-f]+(\s|$)/i, 'dinero'],
  // Its reader will say what is wrong with the line.
  [/^\d+\s/, 'ncsu'],
];

/** From the start of the file. One with no references has no format to tell. */
export function recognise(source: ByteSource): TraceFormat | undefined {
  const sample = new Uint8Array(SAMPLE_BYTES);
  const all = new TextDecoder('latin1')
    .decode(sample.subarray(0, source.read(sample, 0)))
    .split(/\r\n?|\n/);
  const lines = all.map((it) => it.replace(/#.*/, '').trim());
  const first = lines.findIndex((it) => it !== '');
  if (first < 0) return undefined;
  const format = FIRST_LINES.find(([pattern]) => pattern.test(lines[first]))?.[1];
  if (format === undefined) {
    const place = { file: source.path, line: first + 1, column: 1 };
    throw new InputError(
      `This line is in none of the trace formats: ${listOf(TRACE_FORMATS)}. The first has lines such as '0 r 1a2b'.`,
      place,
    );
  }
  return format === 'dinero' && isNus(lines.slice(first, lines.length > 1 ? -1 : undefined))
    ? 'nus'
    : format;
}

/** The two differ only in label 2: cycles in one, and an instruction's address in the other. Only NUS always writes `0x`. */
function isNus(lines: readonly string[]): boolean {
  const records = lines.filter((it) => it !== '');
  const labelled = records.filter((it) => it.startsWith('2')).map((it) => Number(it.slice(1)));
  const isRegular = records.length > 0 && /^[0-2]\s+0x[\da-f]+$/i.test(records[0]);
  return (
    isRegular && 2 * labelled.filter((it) => it >= LOWEST_INSTRUCTION).length <= labelled.length
  );
}
