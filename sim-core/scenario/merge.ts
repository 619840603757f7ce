import { isMapping, type KeyPath, valueAt } from '../schema/key-paths';
import type { Overlay } from '../schema/origins';

/** Later layers win, key by key. */
export function mergeLayers(layers: readonly Pick<Overlay, 'prefix' | 'data'>[]): unknown {
  return layers.reduce<unknown>(
    (data, layer) => mergeAt(data, layer.prefix, layer.data ?? undefined),
    {},
  );
}

/** A layer whose whole value is `{}`, as in `--set expect={}`, empties its section. */
export function isEmptying(value: unknown): boolean {
  return isMapping(value) && Object.keys(value).length === 0;
}

function mergeAt(base: unknown, [key, ...rest]: KeyPath, value: unknown): unknown {
  if (key === undefined) return isEmptying(value) ? value : merge(base, value);
  const merged = mergeAt(valueAt(base, [key]), rest, value);
  if (Array.isArray(base) && Object.hasOwn(base, key) && key !== 'length')
    return base.with(Number(key), merged);
  return { ...(isMapping(base) ? base : {}), [key]: merged };
}

/** A mapping of another `kind` has other keys, so it replaces the one before it. */
function merge(base: unknown, value: unknown): unknown {
  if (!isMapping(base) || !isMapping(value)) return value === undefined ? base : value;
  if ('kind' in value && value.kind !== base.kind) return value;
  const merged = Object.entries(value).map(
    ([key, it]) => [key, merge(valueAt(base, [key]), it)] as const,
  );
  return { ...base, ...Object.fromEntries(merged) };
}

/** Equal data gives equal text, in whatever order its keys were written. */
export function canonicalText(data: unknown): string {
  return JSON.stringify(data, (_, value: unknown) => {
    if (typeof value === 'bigint') return String(value);
    return isMapping(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  });
}

/** A copy that lacks the key at `path`. */
export function without(data: unknown, [key, ...rest]: KeyPath): unknown {
  if (!isMapping(data)) return data;
  const { [key]: inner, ...others } = data;
  return rest.length === 0 ? others : { ...data, [key]: without(inner, rest) };
}
