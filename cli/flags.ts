import { type Command, InvalidArgumentError } from 'commander';
import type { z } from 'zod';
import type { Shard } from '../server/sweep/sweep';

export const JSON_FLAG = ['--json', 'print one JSON document and nothing else'] as const;

export const SCENARIO_ARGUMENT = [
  '<scenario>',
  'a .scenario.yaml file, or a library name',
] as const;

export const SET_FLAG = [
  '--set <key.path=value>',
  "override one of the scenario's keys; may be repeated",
  collect,
] as const;

export function flagsGiven(command: Command): string[] {
  return command.options.flatMap((it) =>
    command.getOptionValueSource(it.attributeName()) === 'cli' ? (it.long ?? []) : [],
  );
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** A flag's parser and default, taken from the scenario key that means the same. */
export function like(
  key: z.ZodType<number | undefined>,
): [(text: string) => number | undefined, number | undefined] {
  const parse = (text: string): number | undefined => {
    const parsed = key.safeParse(/^\d+$/.test(text) ? Number(text) : text);
    if (!parsed.success)
      throw new InvalidArgumentError(`It must be ${parsed.error.issues[0].message}.`);
    return parsed.data;
  };
  return [parse, key.parse(undefined)];
}

export function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('It must be like 2/8, counting from 1.');
}
