import { fstatSync, readlinkSync, realpathSync, statSync, type BigIntStats } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { InputError } from '../input-error';
import { SHELVES } from './library';

/** The name of a finished point's file, in any sweep's journal. */
const JOURNAL_ENTRY = /^point-[0-9a-f]{32}\.json$/;
const MAX_LINKS = 40;
const STANDARD_OUTPUT = 1;

/**
 * Naming an output asks for it to be replaced, but a slip must not cost anyone an input, a source
 * file or another output. Files are compared, not names, so a link hides nothing. `inputs` is
 * iterated only if an output exists already. Throws `InputError`.
 */
export function guardOutputs(outputs: readonly string[], inputs: Iterable<string>): void {
  const byIdentity = new Map<string, string>();
  for (const output of outputs) {
    const identity = identityOf(output) ?? destinationOf(output);
    const other = byIdentity.get(identity);
    if (other !== undefined)
      throw refusal(output, `is also the output '${other}'. Give each a file of its own`);
    byIdentity.set(identity, output);
  }
  if (outputs.some((output) => identityOf(output) !== undefined))
    for (const input of inputs) {
      const output = byIdentity.get(identityOf(input) ?? '');
      if (output === undefined) continue;
      const isSameName = resolve(output) === resolve(input);
      throw refusal(output, `is an input${isSameName ? '' : `, under the name '${input}'`}`);
    }
  for (const output of outputs)
    for (const name of [output, destinationOf(output)].map((it) => basename(it).toLowerCase())) {
      if (JOURNAL_ENTRY.test(name))
        throw refusal(output, "is named like an entry of a sweep's journal");
      if (Object.values(SHELVES).some((shelf) => name.endsWith(shelf.suffix)))
        throw refusal(output, 'is named like a source file');
    }
}

/** For a command that prints too: replacing the file that it prints to would lose what it printed. */
export function guardStandardOutput(outputs: readonly string[]): void {
  const printed = identityIn(() => fstatSync(STANDARD_OUTPUT, { bigint: true }));
  const output = printed && outputs.find((it) => identityOf(it) === printed);
  if (output) throw refusal(output, 'is also standard output');
}

function refusal(output: string, cause: string): InputError {
  return new InputError(`Will not write to '${output}', which ${cause}.`);
}

/** The same for all the names of an ordinary file. Some network disks do not number their files. */
function identityOf(path: string): string | undefined {
  return identityIn(
    () => statSync(path, { bigint: true }),
    () => realpathSync.native(path),
  );
}

function identityIn(stat: () => BigIntStats, unnumbered?: () => string): string | undefined {
  return orNothing(() => {
    const stats = stat();
    if (!stats.isFile()) return undefined;
    return stats.ino === 0n ? unnumbered?.() : `${stats.dev}:${stats.ino}`;
  });
}

/** Where a path leads through symbolic links, though the file itself may not exist yet. */
function destinationOf(path: string, links = 0): string {
  const folder = orNothing(() => realpathSync.native(dirname(path))) ?? resolve(dirname(path));
  const target = links < MAX_LINKS ? orNothing(() => readlinkSync(path)) : undefined;
  if (target === undefined) return join(folder, basename(path));
  return destinationOf(isAbsolute(target) ? target : folder + sep + target, links + 1);
}

function orNothing(look: () => string | undefined): string | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
