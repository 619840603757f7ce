const INDEX_BITS = 22;
const INDEX_MASK = (1 << INDEX_BITS) - 1;
const GENERATIONS = 1 << (31 - INDEX_BITS);

enum Field {
  Handle,
  Owner,
  /** The resume point, or the next free frame. */
  Point,
  Saved,
}

export const NO_CONTINUATION = 0;
export const FRAME_POINT: number = Field.Point;
export const FRAME_SAVED: number = Field.Saved;

/**
 * The frames of suspended handlers. A `CONT` value is a handle: a frame's index and a generation,
 * so that resuming twice is noticed even after the frame has been used again.
 */
export class Continuations {
  words: Int32Array;
  private count = 1;
  private free = 0;
  private readonly stride: number;

  constructor(frameWords: number) {
    this.stride = Field.Saved + frameWords;
    this.words = new Int32Array(16 * this.stride);
  }

  /** Returns `NO_CONTINUATION` when too many are outstanding. */
  capture(point: number, owner: number): number {
    let index = this.free;
    if (index !== 0) this.free = this.words[index * this.stride + Field.Point];
    else if (this.count > INDEX_MASK) return NO_CONTINUATION;
    else index = this.grow();
    const { words } = this;
    const frame = index * this.stride;
    const generation = ((words[frame + Field.Handle] >> INDEX_BITS) + 1) % GENERATIONS;
    words[frame + Field.Owner] = owner;
    words[frame + Field.Point] = point;
    return (words[frame + Field.Handle] = (generation << INDEX_BITS) | index);
  }

  frameOf(handle: number): number {
    return (handle & INDEX_MASK) * this.stride;
  }

  isLive(handle: number, owner: number): boolean {
    const frame = this.frameOf(handle);
    return (
      frame !== 0 &&
      this.words[frame + Field.Handle] === handle &&
      this.words[frame + Field.Owner] === owner
    );
  }

  /** Frees a frame and returns its resume point. Its saved words last until the next capture. */
  release(handle: number): number {
    const frame = this.frameOf(handle);
    const point = this.words[frame + Field.Point];
    this.words[frame + Field.Owner] = -1;
    this.words[frame + Field.Point] = this.free;
    this.free = handle & INDEX_MASK;
    return point;
  }

  private grow(): number {
    if ((this.count + 1) * this.stride > this.words.length) {
      const larger = new Int32Array(this.words.length * 2);
      larger.set(this.words);
      this.words = larger;
    }
    return this.count++;
  }
}
