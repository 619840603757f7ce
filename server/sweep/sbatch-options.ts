import { resolve } from 'node:path';
import { InputError } from '../../sim-core/input-error';

/** The sweep sets these itself, or could not follow its job with them. */
const REFUSED = ['array', 'job-name', 'wait', 'wrap'];

const LONG_NAMES: Record<string, string | undefined> = {
  a: 'array',
  D: 'chdir',
  e: 'error',
  J: 'job-name',
  M: 'clusters',
  o: 'output',
  W: 'wait',
};

/** Other letters take the rest of their word as their value, or else the next word. */
const LETTERS_WITHOUT_VALUE = 'hHOQsvVW';
/** This one's value is optional, so it is never the next word. */
const NO_KILL = 'k';
/** These have no value, or have one only after `=`. */
const NAMES_WITHOUT_VALUE =
  'contiguous exclusive get-user-env help hold ignore-pbs nice no-kill no-requeue overcommit oversubscribe parsable propagate quiet reboot requeue spread-job test-only usage use-min-nodes verbose version wait'.split(
    ' ',
  );

interface SbatchOption {
  /** Its long name, which may be abbreviated. Empty if it is a letter that we need not know. */
  name: string;
  value?: string;
  word: string;
}

/** What the user passes on to `sbatch`, read as `sbatch` reads it: with grouped letters and abbreviated names. */
export class SbatchOptions {
  private readonly options: SbatchOption[];

  /** Throws `InputError` for one that would undo the sweep's own. */
  constructor(readonly words: readonly string[]) {
    this.options = [...optionsIn(words)];
    for (const name of REFUSED) {
      const word = this.last(name)?.word;
      if (word === undefined) continue;
      const meaning = word.startsWith(`--${name}`) ? '' : ` (--${name})`;
      throw new InputError(
        `sbatch cannot be given ${word}${meaning}, which would undo the sweep's own options.`,
      );
    }
  }

  /** The clusters that the job may go to, with commas between them. Empty for the local one. */
  clusters({ SBATCH_CLUSTERS, SLURM_CLUSTERS } = process.env): string {
    const inherited = new Set([SBATCH_CLUSTERS, SLURM_CLUSTERS].filter(Boolean));
    return this.last('clusters')?.value ?? [...inherited].join(',');
  }

  /** The files that the user has told Slurm to write. */
  logs(): string[] {
    const folder = this.last('chdir')?.value ?? '.';
    return ['output', 'error']
      .flatMap((name) => this.last(name)?.value ?? [])
      .map((path) => resolve(folder, path));
  }

  private last(longName: string): SbatchOption | undefined {
    return this.options.findLast(({ name }) => name !== '' && longName.startsWith(name));
  }
}

function* optionsIn(words: readonly string[]): Generator<SbatchOption> {
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, name, value] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (name !== undefined) {
      // A site's plugins add options, so a word that looks like an option is never taken for a value.
      const takesNext =
        value === undefined &&
        !NAMES_WITHOUT_VALUE.some((it) => it.startsWith(name)) &&
        !/^-\D/.test(rest[0] ?? '');
      yield { name, word, value: takesNext ? rest.shift() : value };
    } else if (/^-[^-]/.test(word)) yield* lettersIn(word, rest);
    else
      throw new InputError(`sbatch cannot be given '${word}', which it would take for a script.`);
  }
}

function* lettersIn(word: string, rest: string[]): Generator<SbatchOption> {
  for (let at = 1; at < word.length && word[at] !== NO_KILL; at++) {
    const name = LONG_NAMES[word[at]] ?? '';
    const hasValue = !LETTERS_WITHOUT_VALUE.includes(word[at]);
    yield { name, word, value: hasValue ? word.slice(at + 1) || rest.shift() : undefined };
    if (hasValue) return;
  }
}
