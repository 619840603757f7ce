import type { ByteSource } from './files';

const PIECE_BYTES = 1 << 16;

interface Encoding {
  name: 'utf-8' | 'utf-16le' | 'utf-16be';
  markBytes: number;
}

/** Our files start with ASCII, so UTF-16 shows in its first character even without a mark. */
function detectEncoding([a, b, c]: Uint8Array): Encoding {
  if (a === 0xef && b === 0xbb && c === 0xbf) return { name: 'utf-8', markBytes: 3 };
  if (a === 0xff && b === 0xfe) return { name: 'utf-16le', markBytes: 2 };
  if (a === 0xfe && b === 0xff) return { name: 'utf-16be', markBytes: 2 };
  if (a > 0 && b === 0) return { name: 'utf-16le', markBytes: 0 };
  return { name: a === 0 && b > 0 ? 'utf-16be' : 'utf-8', markBytes: 0 };
}

/** Text that is not valid UTF-8 is taken as Latin-1, which only comments and strings can notice. */
export function decodeText(bytes: Uint8Array): string {
  const { name } = detectEncoding(bytes);
  try {
    return new TextDecoder(name, { fatal: name === 'utf-8' }).decode(bytes);
  } catch {
    return new TextDecoder('latin1').decode(bytes);
  }
}

/** Text in the encoding that `decodeText` found in `original`, and with its byte-order mark. */
export function encodeLike(original: Uint8Array, text: string): Uint8Array {
  const { name, markBytes } = detectEncoding(original);
  const marked = (markBytes > 0 ? '\ufeff' : '') + text;
  if (name !== 'utf-8') {
    const view = new DataView(new ArrayBuffer(2 * marked.length));
    for (let at = 0; at < marked.length; at++)
      view.setUint16(2 * at, marked.charCodeAt(at), name === 'utf-16le');
    return new Uint8Array(view.buffer);
  }
  if (decodeText(original) === new TextDecoder().decode(original))
    return new TextEncoder().encode(marked);
  const latin1 = new TextDecoder('latin1').decode(Uint8Array.from({ length: 256 }, (_, at) => at));
  return Uint8Array.from(text, (it) => latin1.indexOf(it));
}

/** A file's text, a piece at a time. From the first piece that is not valid UTF-8, it is taken as Latin-1. */
export function* textPieces(source: ByteSource): Generator<string> {
  const buffer = new Uint8Array(PIECE_BYTES);
  let decoder: TextDecoder | undefined;
  for (let position = 0, length = PIECE_BYTES; length === PIECE_BYTES; position += length) {
    length = source.read(buffer, position);
    const piece = buffer.subarray(0, length);
    const { name } = detectEncoding(piece);
    decoder ??= new TextDecoder(name, { fatal: name === 'utf-8' });
    let text: string;
    try {
      text = decoder.decode(piece, { stream: length === PIECE_BYTES });
    } catch {
      decoder = new TextDecoder('latin1');
      text = decoder.decode(piece);
    }
    yield text;
  }
}

/** A text file as one byte to a character, with no byte-order mark. Only ASCII keeps its meaning. */
export function asciiBytes(source: ByteSource): ByteSource {
  const head = new Uint8Array(3);
  const { name, markBytes } = detectEncoding(head.subarray(0, source.read(head, 0)));
  const { path, progress } = source;
  const size = source.size - markBytes;
  if (name === 'utf-8') {
    return {
      path,
      size,
      progress,
      read: (buffer, position) => source.read(buffer, markBytes + position),
    };
  }
  return {
    path,
    progress,
    size: Math.floor(size / 2),
    read(buffer, position) {
      const wide = new Uint8Array(2 * buffer.length);
      const length = source.read(wide, markBytes + 2 * position) >> 1;
      const view = new DataView(wide.buffer);
      for (let at = 0; at < length; at++) {
        buffer[at] = Math.min(view.getUint16(2 * at, name === 'utf-16le'), 0xff);
      }
      return length;
    },
  };
}
