import { bytesAt } from '../../host/compression';
import type { ByteSource } from '../../host/files';
import { decodeText } from '../../host/text';
import { isLineEnd } from './lines';

const SAMPLE_BYTES = 1 << 16;
/** A sample grows up to this, while it holds only comments. */
const MAX_SAMPLE_BYTES = 1 << 24;

/** The whole lines at the start of a file. */
export function firstLines(source: ByteSource): string[] {
  for (let size = SAMPLE_BYTES; ; size *= 16) {
    const bytes = bytesAt(source, 0, size);
    const isWhole = bytes.length < size;
    const end = isWhole ? size : bytes.findLastIndex(isLineEnd) + 1 || size;
    const lines = decodeText(bytes.subarray(0, end)).split(/\r\n?|\n/);
    if (isWhole || size >= MAX_SAMPLE_BYTES || lines.some((line) => contentOf(line) !== ''))
      return lines;
  }
}

export function contentOf(line: string): string {
  return line.replace(/#.*/, '').trim();
}

/**
 * Whether addresses are more likely decimal than hexadecimal: none has `0x`, a letter or a leading
 * zero, and they are not all round numbers, such as a person would type.
 */
export function lookDecimal(addresses: readonly string[]): boolean {
  return (
    addresses.every((address) => /^(0|[1-9]\d*)$/.test(address)) &&
    !addresses.every((address) => /^(\d|\d{1,3}0+)$/.test(address))
  );
}
