export interface VectorFormat {
  /** Ids in a vector. */
  width: number;
  /** Whether an id takes 32 bits, and not 16. */
  isWide: boolean;
}

/**
 * Global states, side by side. They are read as ids, but copied, hashed and compared as whole words,
 * which halves those loops. It is plain data, so that it can cross threads.
 */
export interface Vectors extends VectorFormat {
  ids: Uint16Array | Uint32Array;
  words: Int32Array;
  /** From one vector to the next, in ids and in words. */
  span: number;
  stride: number;
  capacity: number;
}

export function allocateVectors(
  { width, isWide }: VectorFormat,
  capacity: number,
  isShared = false,
): Vectors {
  const stride = isWide ? width : (width + 1) >> 1;
  const span = isWide ? width : 2 * stride;
  const bytes = 4 * stride * capacity;
  const buffer = isShared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
  const ids = isWide ? new Uint32Array(buffer) : new Uint16Array(buffer);
  return { width, isWide, ids, words: new Int32Array(buffer), span, stride, capacity };
}

export function enlarged(vectors: Vectors, factor: number): Vectors {
  const { capacity, span, words } = vectors;
  const most = Math.floor((2 ** 32 - 1) / span);
  const isShared = words.buffer instanceof SharedArrayBuffer;
  const larger = allocateVectors(vectors, Math.min(factor * capacity, most), isShared);
  larger.words.set(words);
  return larger;
}

export function vectorAt({ ids, span, width }: Vectors, index: number): Int32Array {
  return new Int32Array(ids.subarray(index * span, index * span + width));
}

export function hashOf({ words, stride }: Vectors, index: number): number {
  let hash = 0;
  for (let at = index * stride, end = at + stride; at < end; at++)
    hash = Math.imul(((hash << 13) | (hash >>> 19)) ^ words[at], 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

export function copyVector(from: Vectors, index: number, to: Vectors, toIndex: number): void {
  const { words, stride } = from;
  const target = to.words;
  for (let at = index * stride, end = at + stride, place = toIndex * stride; at < end; at++)
    target[place++] = words[at];
}

export function areEqual(a: Vectors, index: number, b: Vectors, otherIndex: number): boolean {
  const { words, stride } = a;
  const others = b.words;
  for (let at = index * stride, end = at + stride, place = otherIndex * stride; at < end; at++)
    if (words[at] !== others[place++]) return false;
  return true;
}
