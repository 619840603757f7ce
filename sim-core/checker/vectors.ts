/** Packed global states, side by side. It is plain data, so that it can cross threads. */
export interface Vectors {
  words: Int32Array;
  /** The words of one state. */
  stride: number;
  capacity: number;
}

export function allocateVectors(stride: number, capacity: number, isShared = false): Vectors {
  const bytes = 4 * stride * capacity;
  const buffer = isShared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
  return { words: new Int32Array(buffer), stride, capacity };
}

export function enlarged({ capacity, stride, words }: Vectors, factor: number): Vectors {
  const most = Math.floor((2 ** 31 - 1) / stride);
  const isShared = words.buffer instanceof SharedArrayBuffer;
  const larger = allocateVectors(stride, Math.min(factor * capacity, most), isShared);
  larger.words.set(words);
  return larger;
}

export function hashOf(words: Int32Array, start: number, stride: number): number {
  let hash = 0;
  for (let at = 0; at < stride; at++) {
    hash = Math.imul(hash ^ words[start + at], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  return hash ^ (hash >>> 13);
}
