import { Gunzip, Inflate } from 'fflate';
import { InputError, type ByteSource } from './files';

/** Small, because it may inflate a thousandfold. */
const INPUT_BYTES = 1 << 14;

const ZIP_MEMBER = 0x04034b50;
const ZIP_DIRECTORY_END = 'PK\x05\x06';
const ZIP_TAIL_BYTES = 66_000;
const [STORED, DEFLATED] = [0, 8];
const NEEDS_ZIP64 = 0xffffffff;

type Decoder = new (onData: (chunk: Uint8Array) => void) => {
  push(chunk: Uint8Array, isLast: boolean): void;
};

function bytesAt(source: ByteSource, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  return bytes.subarray(0, source.read(bytes, position));
}

/** It holds only what lies ahead of the last read, so reading further back starts again. */
function inflated(source: ByteSource, Decoding: Decoder): ByteSource {
  let chunks: Uint8Array[] = [];
  let [start, end, consumed] = [0, 0, 0];
  const restart = (): InstanceType<Decoder> => {
    [chunks, start, end, consumed] = [[], 0, 0, 0];
    return new Decoding((chunk) => {
      chunks.push(chunk);
      end += chunk.length;
    });
  };
  let decoder = restart();
  const decodeMore = (): void => {
    const input = bytesAt(source, consumed, INPUT_BYTES);
    consumed = input.length === 0 ? source.size : consumed + input.length;
    try {
      decoder.push(input, consumed >= source.size);
    } catch (error) {
      throw new InputError(
        `Cannot read '${source.path}': it is damaged or cut short (${(error as Error).message}).`,
      );
    }
  };
  return {
    path: source.path,
    size: source.size,
    progress: () => consumed / Math.max(1, source.size),
    read(buffer, position) {
      if (position < start) decoder = restart();
      for (;;) {
        while (chunks.length > 0 && start + chunks[0].length <= position)
          start += chunks.splice(0, 1)[0].length;
        if (end >= position + buffer.length || consumed >= source.size) break;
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
    },
  };
}

/** Any other file comes back as it is. */
export function gunzipped(source: ByteSource): ByteSource {
  const [first, second] = bytesAt(source, 0, 2);
  return first === 0x1f && second === 0x8b ? inflated(source, Gunzip) : source;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Each can be read by itself, which a streaming unzip does not allow. Nothing, if the file is no zip archive. */
export function membersOfZip(source: ByteSource): ByteSource[] | undefined {
  if (source.size < 4 || viewOf(bytesAt(source, 0, 4)).getUint32(0, true) !== ZIP_MEMBER)
    return undefined;
  try {
    return [...listZip(source)];
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(`Cannot read '${source.path}': the archive is damaged or cut short.`);
  }
}

function* listZip(source: ByteSource): Generator<ByteSource> {
  const tail = bytesAt(source, Math.max(0, source.size - ZIP_TAIL_BYTES), ZIP_TAIL_BYTES);
  const end = viewOf(
    tail.subarray(new TextDecoder('latin1').decode(tail).lastIndexOf(ZIP_DIRECTORY_END)),
  );
  let position = end.getUint32(16, true);
  for (let left = end.getUint16(10, true); left > 0; left--) {
    const entry = viewOf(bytesAt(source, position, 46));
    const [method, nameBytes, extraBytes, commentBytes] = [10, 28, 30, 32].map((it) =>
      entry.getUint16(it, true),
    );
    const [size, header] = [20, 42].map((it) => entry.getUint32(it, true));
    const path = `${source.path}/${new TextDecoder().decode(bytesAt(source, position + 46, nameBytes))}`;
    position += 46 + nameBytes + extraBytes + commentBytes;
    if (path.endsWith('/')) continue;
    const isEncrypted = (entry.getUint16(8, true) & 1) === 1;
    if (isEncrypted || size === NEEDS_ZIP64 || (method !== STORED && method !== DEFLATED))
      throw new InputError(`Cannot read '${path}' where it is. Unpack the archive first.`);
    const local = viewOf(bytesAt(source, header, 30));
    const start = header + 30 + local.getUint16(26, true) + local.getUint16(28, true);
    const member: ByteSource = {
      path,
      size,
      read: (buffer, at) => source.read(buffer.subarray(0, Math.max(0, size - at)), start + at),
    };
    yield method === STORED ? member : inflated(member, Inflate);
  }
}
