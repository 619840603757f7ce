/** The types that a predictor file uses. See docs/predictors.md. */

/** A predictor file's default export. It is called once for each cache and each directory. */
export type MakePredictor = (controller: Controller) => Predictor;

export interface Controller {
  readonly node: number;
  readonly role: 'cache' | 'directory';
  /** `depth` and `parameters` are the scenario's keys of the same names, so a sweep can vary them. */
  readonly depth: number;
  readonly parameters: Readonly<Record<string, number>>;
}

/** For each message that arrives, `predict` is called, and then `observe`. */
export interface Predictor {
  /** Guesses a block's next message. This must change no state, since handlers and the debugger call it too. */
  predict(block: string): Prediction | undefined;
  observe(message: Message): void;
  /** Whether the predictor tries to predict such a message. Others count against its coverage, not its accuracy. */
  covers?(message: Message): boolean;
  /** A handler has called `Speculate`, so this message will not come. */
  presume?(message: Message): void;
  /** Lines for the debugger's Predictor view. */
  describe?(block: string): Record<string, string>;
}

export interface Prediction {
  readonly sender: number;
  /** The message's name in the protocol. */
  readonly type: string;
}

export interface Message extends Prediction {
  /** The block's address, such as `0x40`. */
  readonly block: string;
  /** The kind of miss that sends this message, if any does. An upgrade is a `write`. */
  readonly request?: 'read' | 'write';
  /** The receiver's state, and the time, on arrival. An atomic run has no time, and a log may have neither. */
  readonly state?: string;
  readonly cycle?: number;
}
