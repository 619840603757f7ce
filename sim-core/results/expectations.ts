import { didYouMean } from '../../compiler/diagnostics';
import { locate } from '../../compiler/source';
import { splitPath } from '../scenario/layer';
import { isMapping, valueAt } from '../scenario/merge';
import type { Scenario } from '../scenario/scenario';
import type { Expectation } from '../scenario/schema';
import type { ExpectationResult, Result } from './result';

type Lookup = { value: unknown } | { problem: string };

export function checkExpectations(
  { settings, origins }: Scenario,
  result: Result,
): ExpectationResult[] {
  return Object.entries(settings.expect).map(([field, expected]) => ({
    field,
    expected,
    ...judge(field, expected, lookUp(result, splitPath(field), [])),
    location: locate(origins.spanAt(['expect', field], 'key')),
  }));
}

function judge(
  field: string,
  expected: Expectation,
  found: Lookup,
): Pick<ExpectationResult, 'actual' | 'met' | 'description'> {
  if ('problem' in found) return { met: false, description: found.problem };
  const actual = found.value;
  if (typeof actual !== 'number' && typeof actual !== 'string' && typeof actual !== 'boolean') {
    const [example] = Object.keys(actual as object);
    return {
      met: false,
      description: `${field} is not a single value. Name a part of it, such as ${field}.${example ?? 'length'}.`,
    };
  }
  if (meets(actual, expected)) return { actual, met: true };
  return {
    actual,
    met: false,
    description: `${field} is ${actual}, but should be ${describeExpectation(expected)}.`,
  };
}

function meets(actual: number | string | boolean, expected: Expectation): boolean {
  // YAML reads an address such as 0x40 as a number.
  if (typeof actual === 'string' && /^0x/.test(actual) && Number(actual) === expected) return true;
  if (typeof expected !== 'object') return actual === expected;
  const { min = -Infinity, max = Infinity } = expected;
  return typeof actual === 'number' && min <= actual && actual <= max;
}

export function describeExpectation(expected: Expectation): string {
  if (typeof expected !== 'object') return String(expected);
  const { min, max } = expected;
  if (min === undefined) return `at most ${max}`;
  return max === undefined ? `at least ${min}` : `from ${min} to ${max}`;
}

/** A handler's name has a dot in it, so a key may take two steps of the path. */
function lookUp(value: unknown, keys: string[], passed: string[]): Lookup {
  if (keys.length === 0) return { value };
  const fields = withHitRate(value);
  for (const steps of [1, 2]) {
    const key = keys.slice(0, steps).join('.');
    const next = valueAt(fields, [key]);
    if (next !== undefined) return lookUp(next, keys.slice(steps), [...passed, key]);
  }
  const known = isMapping(fields)
    ? Object.keys(fields).filter((it) => fields[it] !== undefined)
    : [];
  const missing = keys.slice(0, passed.at(-1) === 'handlers' ? 2 : 1).join('.');
  return {
    problem: `This result has no ${[...passed, missing].join('.')}.${didYouMean(missing, known)}`,
  };
}

function withHitRate(value: unknown): unknown {
  if (!isMapping(value) || typeof value.hits !== 'number' || typeof value.messages !== 'number')
    return value;
  return { ...value, hitRate: value.messages === 0 ? 0 : value.hits / value.messages };
}
