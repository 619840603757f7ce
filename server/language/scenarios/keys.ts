/** What the scenario schema says of each key, read from its JSON form. */
import type { z } from 'zod';
import { type FileKey, fileKeys } from '../../../sim-core/scenario/file-keys';
import { scenarioJsonSchema } from '../../../sim-core/scenario/json-schema';
import { splitKeyPath } from '../../../sim-core/scenario/layer';
import { type KeyPath, valueAt } from '../../../sim-core/schema/key-paths';

export type KeySchema = z.core.JSONSchema.JSONSchema;

export function fileKeyAt(path: KeyPath, data: unknown): FileKey | undefined {
  return fileKeys((key) => valueAt(data, key)).find(({ key }) => key.join() === path.join());
}

/** A key under `sweep` is the path of another, and each value in its list stands for that one's. */
export function meaningOf(path: KeyPath): KeyPath {
  // Under a title there are named cases, and under each of those, keys.
  if (path[0] === 'sweep' && typeof path[2] === 'string' && path.length > 3)
    return [...splitKeyPath(String(path[3])), ...path.slice(4)];
  return path[0] === 'sweep' && path.length > 1
    ? [...splitKeyPath(String(path[1])), ...path.slice(3)]
    : path;
}

/** The schema, and the members of whatever union or reference it is. */
export function alternatives(schema: KeySchema | boolean | undefined): KeySchema[] {
  if (typeof schema !== 'object') return [];
  const target = schema.$ref
    ? scenarioJsonSchema().$defs?.[schema.$ref.replace(/.*\//, '')]
    : undefined;
  const members = [
    target,
    ...(schema.anyOf ?? []),
    ...(schema.oneOf ?? []),
    ...(schema.allOf ?? []),
  ];
  return [schema, ...members.flatMap(alternatives)];
}

/** Every schema that the value at a path may follow. Where `data` gives a `kind`, only that kind's keys count. */
export function schemasAt(path: KeyPath, data: unknown): KeySchema[] {
  return path.reduce((schemas, key, depth) => {
    const parents =
      key === 'kind' ? schemas : ofKind(schemas, valueAt(data, [...path.slice(0, depth), 'kind']));
    return parents.flatMap(({ items, properties = {}, additionalProperties }) =>
      alternatives(
        typeof key === 'number'
          ? Array.isArray(items)
            ? undefined
            : items
          : Object.hasOwn(properties, key)
            ? properties[key]
            : additionalProperties,
      ),
    );
  }, alternatives(scenarioJsonSchema()));
}

export function keysAt(path: KeyPath, data: unknown): string[] {
  const all = schemasAt(path, data);
  const chosen = ofKind(all, valueAt(data, [...path, 'kind']));
  const lacksKind = chosen.filter(kindOf).length > 1;
  return lacksKind
    ? ['kind']
    : [...new Set(chosen.flatMap((it) => Object.keys(it.properties ?? {})))];
}

export function kindOf({ properties }: KeySchema): unknown {
  return alternatives(properties?.kind).at(0)?.const;
}

function ofKind(schemas: KeySchema[], kind: unknown): KeySchema[] {
  const matching = schemas.filter((it) => kind !== undefined && kindOf(it) === kind);
  return matching.length > 0 ? matching : schemas;
}

/** The values that can be listed, each with its description if it has its own. */
export function choicesOf(
  schemas: readonly KeySchema[],
): { value: string; description?: string }[] {
  return schemas.flatMap((it) => {
    if (it.const !== undefined) return { value: String(it.const), description: it.description };
    const values = it.enum ?? (it.type === 'boolean' ? [true, false] : []);
    return values.map((value) => ({ value: String(value) }));
  });
}
