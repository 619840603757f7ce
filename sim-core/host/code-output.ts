/** Where the `console` of a user's code writes. */
export class CodeOutput {
  private isMuted = false;

  /** The sink is given whole lines, each with its line break. A host may replace it. */
  constructor(public sink: (text: string) => void) {}

  write(text: string): void {
    if (!this.isMuted) this.sink(text);
  }

  /** For code that runs a second time, and has printed already. */
  muted<Result>(action: () => Result): Result {
    const wasMuted = this.isMuted;
    this.isMuted = true;
    try {
      return action();
    } finally {
      this.isMuted = wasMuted;
    }
  }
}
