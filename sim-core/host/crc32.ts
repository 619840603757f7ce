const POLYNOMIAL = 0xedb88320;

/** The remainder of each byte, followed by so many bytes of zeros. */
function remainders(zeroBytes: number): Int32Array {
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8 * (1 + zeroBytes); bit++)
      remainder = (remainder >>> 1) ^ (remainder & 1 ? POLYNOMIAL : 0);
    return remainder;
  });
}

const [LAST, THIRD, SECOND, FIRST] = [0, 1, 2, 3].map(remainders);

/** The checksum of gzip and zip, four bytes at a time. `before` is that of all earlier bytes. */
export function crc32(bytes: Uint8Array, before: number): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = ~before;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc ^= view.getInt32(at, true);
    crc =
      FIRST[crc & 0xff] ^
      SECOND[(crc >>> 8) & 0xff] ^
      THIRD[(crc >>> 16) & 0xff] ^
      LAST[crc >>> 24];
  }
  for (; at < bytes.length; at++) crc = LAST[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
