import {
  alternatives,
  choicesOf,
  type KeySchema,
  kindOf,
} from '../../server/language/scenarios/keys';
import { count } from '../../sim-core/display/figures';
import { scenarioJsonSchema } from '../../sim-core/scenario/json-schema';
import { code, fenced, page, table } from './markdown';

/** A mapping of keys, and where it stands. */
interface Section {
  path: string;
  schema: KeySchema;
  description?: string;
}

/** A larger bound only keeps a number from overflowing. */
const MOST_SHOWN = 1_000_000;

/** The mappings that a key's value may be, or hold: in a list, or under names of the user's own. */
function sectionsUnder(
  path: string,
  schemas: KeySchema[],
  description?: string,
  outer: KeySchema[] = [],
): Section[] {
  // A value that may be anything is a list or a mapping of itself.
  return schemas
    .filter((schema) => !outer.includes(schema))
    .flatMap((schema) => {
      const { items, properties, additionalProperties } = schema;
      const within = (suffix: string, inner: typeof additionalProperties): Section[] =>
        sectionsUnder(path + suffix, alternatives(inner), description, [...outer, ...schemas]);
      return [
        ...(properties ? [{ path, schema, description }] : []),
        ...(Array.isArray(items) ? [] : within('[]', items)),
        ...within('.NAME', additionalProperties),
      ];
    });
}

function rowOf(key: string, schemas: KeySchema[], isRequired: boolean): string[] {
  const fallback = schemas.find((schema) => schema.default !== undefined)?.default;
  const shown = fallback === undefined ? '' : JSON.stringify(fallback).replaceAll('"', '');
  const { minimum, maximum = 0 } = schemas.find((schema) => schema.minimum !== undefined) ?? {};
  const choices = choicesOf(schemas).filter(({ value }) => !['true', 'false'].includes(value));
  const range =
    minimum === undefined
      ? []
      : [
          maximum > MOST_SHOWN
            ? `from ${count(minimum)}`
            : `${count(minimum)} to ${count(maximum)}`,
        ];
  const meaning = schemas.find((schema) => schema.description)?.description ?? '';
  const ofChoices = choices.flatMap(({ value, description }) =>
    description && description !== meaning ? `${code(value)}: ${description}` : [],
  );
  return [
    code(key),
    isRequired ? 'required' : ['', '{}', '[]'].includes(shown) ? '' : code(shown),
    [...range, ...choices.map(({ value }) => code(value))].join(', '),
    [meaning, ...ofChoices].join(' '),
  ];
}

/** A section's table, and then those of the sections inside it. One that has been shown before, such as a step inside a step, is passed over. */
function describe({ path, schema, description }: Section, shown: Set<KeySchema>): string[] {
  if (shown.has(schema)) return [];
  shown.add(schema);
  const kind = kindOf(schema);
  const keys = Object.entries(schema.properties ?? {}).map(([key, value]) => {
    const schemas = alternatives(value);
    const meaning = schemas.find((it) => it.description)?.description;
    return {
      key,
      schemas,
      meaning,
      inner: sectionsUnder(path ? `${path}.${key}` : key, schemas, meaning),
    };
  });
  const isPlainSection = ({ schemas, inner }: (typeof keys)[number]): boolean =>
    path !== '' && inner.length > 0 && schemas.every((it) => it.properties && !shown.has(it));
  const rows = keys
    .filter((it) => !isPlainSection(it) && !(kind && it.key === 'kind'))
    .map(({ key, schemas }) => rowOf(key, schemas, schema.required?.includes(key) ?? false));
  const title =
    typeof kind === 'string'
      ? `${code(path)} of ${code(`kind: ${kind}`)}`
      : path
        ? code(path)
        : 'At the top';
  const purpose = kind ? keys.find(({ key }) => key === 'kind')?.meaning : description;
  return [
    `${/\.[a-z]/.test(path) ? '###' : '##'} ${title}`,
    ...(purpose ? [purpose] : []),
    ...(rows.length > 0 ? [table(['Key', 'Default', 'Values', 'Meaning'], rows)] : []),
    ...keys.flatMap(({ inner }) => inner).flatMap((section) => describe(section, shown)),
  ];
}

export function scenarioKeysPage(): string {
  return page('Scenario keys', 'the descriptions in the schema', [
    'This page lists every key of a [scenario](scenarios.md), with its default. The editor shows the same text when you hover over a key. A heading is a path, so the key `ways` under `machine.cache` is written like this:',
    fenced('yaml', 'machine:\n  cache: { bytes: 8KiB, ways: 2 }\nworkload: { kind: migratory }'),
    "On the command line the same key is `--set machine.cache.ways=2`. A key's name ends with its unit: `Cycles` are the processor's, and `BusCycles` the bus's. A size is a number of bytes, or has `KiB`, `MiB` or `GiB`. In a heading, `[]` stands for an item of a list, and `NAME` for a name of your own. A `preset` can change the defaults of its section.",
    ...describe({ path: '', schema: scenarioJsonSchema() }, new Set()),
  ]);
}
