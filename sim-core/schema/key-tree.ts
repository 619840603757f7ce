import { z } from 'zod';
import { flag, section } from './fields';
import type { KeyPath } from './key-paths';

/** Marks a mapping in a key tree with what the section is for, and whether it may be absent. */
export const SECTION = Symbol('section');

/** Whether a section is always there, only if it is written, or only if written and not `enabled: false`. */
type Presence = 'always' | 'optional' | 'switchable';

/**
 * Keys of a scenario, laid out from its top as the user writes them. Trees merge, so two parts can
 * each have keys in one section. One of them describes the section, and the other gives a plain mapping.
 */
export interface KeyTree {
  readonly [key: string]: z.ZodType | KeyTree;
  readonly [SECTION]?: { description: string; presence: Presence };
}

/** It is no interface, because only an alias fits the index signature of `KeyTree`. */
export type SectionMark<Kind extends Presence> = {
  readonly [SECTION]: { description: string; presence: Kind };
};

type Section<Keys, Kind extends Presence> = Keys & SectionMark<Kind>;

/** The values of a tree's keys, with every default filled in. */
export type SettingsOf<Tree> = {
  [Key in keyof Tree & string]: Tree[Key] extends z.ZodType
    ? z.output<Tree[Key]>
    : Tree[Key] extends Section<unknown, 'optional' | 'switchable'>
      ? SettingsOf<Tree[Key]> | undefined
      : SettingsOf<Tree[Key]>;
};

/** The tree that a union of trees merges into. */
export type Merged<Trees> = (Trees extends unknown ? (tree: Trees) => void : never) extends (
  tree: infer All,
) => void
  ? All
  : never;

export function keySection<Keys extends KeyTree>(
  description: string,
  keys: Keys,
): Section<Keys, 'always'> {
  return { ...keys, [SECTION]: { description, presence: 'always' } };
}

/** A section that a machine has only if it is written. */
export function optionalSection<Keys extends KeyTree>(
  description: string,
  keys: Keys,
): Section<Keys, 'optional'> {
  return { ...keys, [SECTION]: { description, presence: 'optional' } };
}

/** An optional section with the key `enabled`, by which a scenario can take out a preset's. */
export function switchableSection<Keys extends KeyTree>(
  description: string,
  keys: Keys,
): Section<Keys, 'switchable'> {
  return { ...keys, [SECTION]: { description, presence: 'switchable' } };
}

export function mergeTrees(trees: readonly KeyTree[]): KeyTree {
  return trees.reduce(mergeTwo, {});
}

function mergeTwo(base: KeyTree, added: KeyTree): KeyTree {
  const merged = Object.entries(added).map(([key, value]) => {
    const earlier = Object.hasOwn(base, key) ? base[key] : value;
    if (earlier === value) return [key, value] as const;
    if (earlier instanceof z.ZodType || value instanceof z.ZodType)
      throw new TypeError(`Two parts declare the key '${key}'.`);
    return [key, mergeTwo(earlier, value)] as const;
  });
  return { ...base, ...added, ...Object.fromEntries(merged) };
}

export function keyPathsOf(tree: KeyTree): KeyPath[] {
  return Object.entries(tree).flatMap(([key, value]) =>
    value instanceof z.ZodType ? [[key]] : keyPathsOf(value).map((path) => [key, ...path]),
  );
}

export function schemaOf(tree: KeyTree): z.ZodType {
  return section(shapeOf(tree));
}

export function defaultsOf<Tree extends KeyTree>(tree: Tree): SettingsOf<Tree> {
  return schemaOf(tree).parse({}) as SettingsOf<Tree>;
}

function shapeOf(tree: KeyTree): Record<string, z.ZodType> {
  return Object.fromEntries(
    Object.entries(tree).map(([key, value]) => [
      key,
      value instanceof z.ZodType ? value : sectionSchema(value, key),
    ]),
  );
}

function sectionSchema(tree: KeyTree, name: string): z.ZodType {
  if (tree[SECTION] === undefined) throw new TypeError(`No part describes the section '${name}'.`);
  const { description, presence } = tree[SECTION];
  const shape = shapeOf(tree);
  if (presence === 'always') return section(shape).prefault({}).describe(description);
  if (presence === 'optional') return section(shape).optional().describe(description);
  const enabled = flag()
    .default(true)
    .describe('`false` turns this whole section off, even if a preset has it.');
  return section({ enabled, ...shape })
    .optional()
    .transform((values) => (values?.enabled ? values : undefined))
    .optional()
    .describe(description);
}
