import { Gunzip } from 'fflate';
import { crc32 } from './crc32';
import type { ByteSource } from './files';
import { InputError } from '../input-error';

/** Small, because it may inflate a thousandfold. */
const INPUT_BYTES = 1 << 14;
const GZIP_TRAILER_BYTES = 8;

const OTHER_COMPRESSORS = {
  xz: /^\xfd7zXZ/,
  bzip2: /^BZh\d1AY/,
  zstd: /^\x28\xb5\x2f\xfd/,
};

/** A file's content. If it was packed, its checksum is checked when reading reaches the end. */
export interface Unpacked extends ByteSource {
  /** For a reader that stops early: unpacks the rest, and throws `InputError` if the file is damaged. */
  readonly checkWhole?: () => void;
}

/** Takes the packed bytes, a piece at a time. It throws if they are damaged. */
export type Decoder = (input: Uint8Array, isLast: boolean) => void;

/** The CRC-32 and the length, modulo 2^32, of what has been unpacked. */
export class Checksum {
  private crc = 0;
  private length = 0;

  add(chunk: Uint8Array): void {
    this.crc = crc32(chunk, this.crc);
    this.length = (this.length + chunk.length) >>> 0;
  }

  verify(crc: number, length = this.length): void {
    if (crc !== this.crc) throw new Error('its checksum is wrong');
    if (length !== this.length) throw new Error('its length is wrong');
  }
}

export function bytesAt(source: ByteSource, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  return bytes.subarray(0, source.read(bytes, position));
}

export function viewAt(source: ByteSource, position: number, length: number): DataView {
  const bytes = bytesAt(source, position, length);
  return new DataView(bytes.buffer, 0, bytes.length);
}

export function damageTo(path: string, cause: string): InputError {
  return new InputError(`Cannot read '${path}': it is damaged or cut short (${cause}).`);
}

/** It holds only what lies ahead of the last read, so reading further back starts again. */
export function unpacked(
  source: ByteSource,
  createDecoder: (onData: (chunk: Uint8Array) => void) => Decoder,
): Unpacked {
  let chunks: Uint8Array[] = [];
  let [start, end, consumed] = [0, 0, 0];
  let [isAtEnd, isIntact] = [false, false];
  let damage: InputError | undefined;
  const restart = (): Decoder => {
    [chunks, start, end, consumed, isAtEnd] = [[], 0, 0, 0, false];
    return createDecoder((chunk) => {
      chunks.push(chunk);
      end += chunk.length;
    });
  };
  let decode = restart();
  const decodeMore = (): void => {
    const input = bytesAt(source, consumed, INPUT_BYTES);
    consumed += input.length;
    isAtEnd = input.length < INPUT_BYTES;
    try {
      decode(input, isAtEnd);
    } catch (error) {
      damage =
        error instanceof InputError ? error : damageTo(source.path, (error as Error).message);
      throw damage;
    }
    isIntact ||= isAtEnd;
  };
  const read: ByteSource['read'] = (buffer, position) => {
    if (damage) throw damage;
    if (position < start) decode = restart();
    for (;;) {
      while (chunks.length > 0 && start + chunks[0].length <= position)
        start += chunks.splice(0, 1)[0].length;
      if (end >= position + buffer.length || isAtEnd) break;
      decodeMore();
    }
    let filled = 0;
    for (const [at, chunk] of chunks.entries()) {
      const from = at === 0 ? position - start : 0;
      const part = chunk.subarray(from, from + buffer.length - filled);
      buffer.set(part, filled);
      filled += part.length;
    }
    return filled;
  };
  return {
    path: source.path,
    size: source.size,
    progress: source.progress ?? ((): number => consumed / Math.max(1, source.size)),
    read,
    checkWhole(): void {
      if (!isIntact) read(new Uint8Array(0), Infinity);
    },
  };
}

/** A file that is not compressed comes back as it is. */
export function gunzipped(source: Unpacked): Unpacked {
  const head = String.fromCharCode(...bytesAt(source, 0, 8));
  if (head.startsWith('\x1f\x8b')) return unpacked(source, (onData) => gzipDecoder(source, onData));
  const [compressor] = Object.entries(OTHER_COMPRESSORS).find(([, mark]) => mark.test(head)) ?? [];
  if (compressor === undefined) return source;
  throw new InputError(
    `Cannot read '${source.path}': it is compressed with ${compressor}. Unpack it, or compress it with gzip.`,
  );
}

/** A gzip file is one or more members. Each ends in a trailer with its checksum, which fflate passes over. */
function gzipDecoder(source: ByteSource, onData: (chunk: Uint8Array) => void): Decoder {
  let checksum = new Checksum();
  let consumed = 0;
  const gunzip = new Gunzip((chunk) => {
    checksum.add(chunk);
    onData(chunk);
  });
  const endMember = (end: number): void => {
    if (end <= GZIP_TRAILER_BYTES) throw new Error('unexpected EOF');
    const trailer = viewAt(source, end - GZIP_TRAILER_BYTES, GZIP_TRAILER_BYTES);
    checksum.verify(trailer.getUint32(0, true), trailer.getUint32(4, true));
    checksum = new Checksum();
  };
  gunzip.onmember = endMember;
  return (input, isLast) => {
    consumed += input.length;
    gunzip.push(input, isLast);
    if (isLast) endMember(consumed);
  };
}
