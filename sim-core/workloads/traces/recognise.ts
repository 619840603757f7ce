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

/** The lines at the start of the file, without comments. */
function sampleOf(source: ByteSource): string[] {
  const sample = new Uint8Array(SAMPLE_BYTES);
  const length = source.read(sample, 0);
  const lines = new TextDecoder('latin1').decode(sample.subarray(0, length)).split(/\r\n?|\n/);
  if (length === SAMPLE_BYTES && lines.length > 1) lines.pop();
  return lines.map((it) => it.replace(/#.*/, '').trim());
}

/** A file with no references has no format to tell. */
export function recognise(source: ByteSource): TraceFormat | undefined {
  const lines = sampleOf(source);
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
  // The two differ only in label 2: cycles in one, and an instruction's address in the other. NUS writes `0x`.
  return format === 'dinero' && /^[0-2]\s+0x[\da-f]+$/i.test(lines[first]) && mayCompute(lines)
    ? 'nus'
    : format;
}

/** Whether it is read as Dinero's, although its label 2 could as well be cycles of computation. */
function isDoubtful(source: ByteSource): boolean {
  const lines = sampleOf(source);
  return (
    lines.every((it) => /^([0-2]\s+[\da-f]+)?$/i.test(it)) &&
    lines.some((it) => it.startsWith('2')) &&
    mayCompute(lines)
  );
}

function mayCompute(lines: readonly string[]): boolean {
  const labelled = lines.filter((it) => it.startsWith('2')).map((it) => parseInt(it.slice(1), 16));
  return 2 * labelled.filter((it) => it >= LOWEST_INSTRUCTION).length <= labelled.length;
}

/** A warning, if a trace may not be what the user thinks. */
export function doubtAbout(
  sources: readonly ByteSource[],
  formatMatters: boolean,
): string | undefined {
  if (sources.every((it) => it.size === 0)) return 'This trace is empty.';
  return formatMatters && isDoubtful(sources[0])
    ? "Lines that start with 2 are skipped, as Dinero's instruction fetches. Say which they are, with format: dinero, or format: nus for cycles of computation."
    : undefined;
}
