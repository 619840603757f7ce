/** The kinds of line that hold nothing to simulate. The names are those of the result's fields. */
export enum Skipped {
  blank,
  comment,
  header,
  instructionFetch,
  superblock,
  toolMessage,
  protocolEvent,
  computation,
  otherOperation,
}

export type SkippedKind = keyof typeof Skipped;

/** The columns of known formats that play no part in a run, a bit each. */
export enum Unused {
  instructionAddress = 1,
  size = 2,
  value = 4,
  thread = 8,
  tick = 16,
  computeCycles = 32,
  comment = 64,
}

/** How a trace was read. */
export interface TraceResult {
  /** `columns` if the scenario names them. Files in different formats give a list, with commas. */
  format: string;
  /** False if the scenario states the format or the columns. */
  isRecognised: boolean;
  addressBase: 10 | 16;
  files: number;
  /** All that were read, with those that were left out. */
  lines: number;
  /** How many threads were dealt to the nodes. */
  threads?: number;
  leftOut: { lines: Partial<Record<SkippedKind, number>>; columns: string[]; files: string[] };
}

function namesOf<Members extends object>(members: Members): (keyof Members)[] {
  return Object.keys(members).filter((key) => isNaN(Number(key))) as (keyof Members)[];
}

/** What a reader has passed over in one file. */
export class Account {
  readonly skipped = new Float64Array(namesOf(Skipped).length);
  unused = 0;
  hasDecimalAddresses = false;

  unusedColumns(): string[] {
    return namesOf(Unused).filter((name) => (this.unused & Unused[name]) !== 0);
  }
}

export function skippedLines(accounts: readonly Account[]): TraceResult['leftOut']['lines'] {
  const totals = namesOf(Skipped).map(
    (kind) =>
      [kind, accounts.reduce((sum, { skipped }) => sum + skipped[Skipped[kind]], 0)] as const,
  );
  return Object.fromEntries(totals.filter(([, total]) => total > 0));
}
