import { Inflate } from 'fflate';
import {
  bytesAt,
  Checksum,
  damageTo,
  unpacked,
  viewAt,
  type Decoder,
  type Unpacked,
} from './compression';
import type { ByteSource } from './files';
import { InputError } from '../input-error';

const LOCAL_HEADER = { mark: 0x04034b50, bytes: 30 };
const DIRECTORY_ENTRY = { mark: 0x02014b50, bytes: 46 };
const DIRECTORY_END = { mark: 'PK\x05\x06', bytes: 22 };
const MAX_COMMENT_BYTES = 0xffff;
const [STORED, DEFLATED] = [0, 8];
const NEEDS_ZIP64 = 0xffffffff;

interface Entry {
  name: string;
  method: number;
  isEncrypted: boolean;
  crc: number;
  packedBytes: number;
  bytes: number;
  headerAt: number;
}

/**
 * The files in an archive, but for hidden ones, such as those that macOS adds. Each can be read by
 * itself, which a streaming unzip does not allow. Nothing, if the file is no zip archive.
 */
export function membersOfZip(archive: ByteSource): Unpacked[] | undefined {
  if (archive.size < 4 || viewAt(archive, 0, 4).getUint32(0, true) !== LOCAL_HEADER.mark)
    return undefined;
  try {
    return directoryOf(archive).flatMap((entry) => {
      const start = startOf(archive, entry);
      return /\/$|(^|\/)\.[^/]*$/.test(entry.name) ? [] : memberOf(archive, entry, start);
    });
  } catch (error) {
    throw error instanceof RangeError ? damageTo(archive.path, 'unexpected EOF') : error;
  }
}

function textAt(archive: ByteSource, position: number, length: number): string {
  return new TextDecoder().decode(bytesAt(archive, position, length));
}

function mustUnpack(path: string): InputError {
  return new InputError(`Cannot read '${path}' where it is. Unpack the archive first.`);
}

function directoryOf(archive: ByteSource): Entry[] {
  const tailBytes = Math.min(archive.size, DIRECTORY_END.bytes + MAX_COMMENT_BYTES);
  const tailAt = archive.size - tailBytes;
  const found = new TextDecoder('latin1')
    .decode(bytesAt(archive, tailAt, tailBytes))
    .lastIndexOf(DIRECTORY_END.mark);
  if (found < 0) throw damageTo(archive.path, 'its list of files is missing');
  const end = viewAt(archive, tailAt + found, DIRECTORY_END.bytes);
  const [directoryBytes, directoryAt] = [12, 16].map((at) => end.getUint32(at, true));
  if (directoryAt === NEEDS_ZIP64) throw mustUnpack(archive.path);
  if (tailAt + found + DIRECTORY_END.bytes + end.getUint16(20, true) > archive.size)
    throw damageTo(archive.path, 'unexpected EOF');

  const entries: Entry[] = [];
  let position = directoryAt;
  while (position < directoryAt + directoryBytes) {
    const fields = viewAt(archive, position, DIRECTORY_ENTRY.bytes);
    if (fields.getUint32(0, true) !== DIRECTORY_ENTRY.mark) break;
    const [flags, method, nameBytes, extraBytes, commentBytes] = [8, 10, 28, 30, 32].map((at) =>
      fields.getUint16(at, true),
    );
    const [crc, packedBytes, bytes, headerAt] = [16, 20, 24, 42].map((at) =>
      fields.getUint32(at, true),
    );
    const name = textAt(archive, position + DIRECTORY_ENTRY.bytes, nameBytes);
    entries.push({
      name,
      method,
      isEncrypted: (flags & 1) === 1,
      crc,
      packedBytes,
      bytes,
      headerAt,
    });
    position += DIRECTORY_ENTRY.bytes + nameBytes + extraBytes + commentBytes;
  }
  if (position !== directoryAt + directoryBytes || entries.length !== end.getUint16(10, true))
    throw damageTo(archive.path, 'its list of files is incomplete');
  return entries;
}

/** Where an entry's data starts. No checksum covers a name, so its two copies are compared. */
function startOf(archive: ByteSource, { name, headerAt, packedBytes }: Entry): number {
  if (headerAt === NEEDS_ZIP64 || packedBytes === NEEDS_ZIP64) throw mustUnpack(archive.path);
  const header = viewAt(archive, headerAt, LOCAL_HEADER.bytes);
  const [nameBytes, extraBytes] = [26, 28].map((at) => header.getUint16(at, true));
  const nameAt = headerAt + LOCAL_HEADER.bytes;
  if (
    header.getUint32(0, true) !== LOCAL_HEADER.mark ||
    textAt(archive, nameAt, nameBytes) !== name
  )
    throw damageTo(archive.path, 'its list of files does not match the files');
  return nameAt + nameBytes + extraBytes;
}

function memberOf(archive: ByteSource, entry: Entry, start: number): Unpacked {
  const { name, method, isEncrypted, packedBytes: size } = entry;
  const path = `${archive.path}/${name}`;
  if (isEncrypted || (method !== STORED && method !== DEFLATED)) throw mustUnpack(path);
  const read: ByteSource['read'] = (buffer, at) =>
    archive.read(buffer.subarray(0, Math.max(0, size - at)), start + at);
  return unpacked({ path, size, read }, (onData) => memberDecoder(entry, onData));
}

function memberDecoder(
  { method, crc, bytes }: Entry,
  onData: (chunk: Uint8Array) => void,
): Decoder {
  const checksum = new Checksum();
  const take = (chunk: Uint8Array): void => {
    checksum.add(chunk);
    onData(chunk);
  };
  const inflate = method === DEFLATED ? new Inflate(take) : undefined;
  return (input, isLast) => {
    if (inflate) inflate.push(input, isLast);
    else take(input);
    if (isLast) checksum.verify(crc, bytes === NEEDS_ZIP64 ? undefined : bytes);
  };
}
