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
  /** The `kind` of the section that it is inside. */
  outerKind?: string;
}

/** What the page holds so far, so that nothing is said twice. */
interface Shown {
  schemas: Set<KeySchema>;
  titles: Set<string>;
  /** The `kind` under which each row first stood. */
  rows: Map<string, string>;
}

/** A larger bound only keeps a number from overflowing. */
const MOST_SHOWN = 1_000_000;

/** Fewer rows than this are quicker to read again than to look up. */
const FEWEST_SHARED = 3;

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

function rangeOf(schemas: KeySchema[]): string[] {
  const { minimum, maximum, exclusiveMaximum } =
    schemas.find((schema) => schema.minimum !== undefined) ?? {};
  if (minimum === undefined) return [];
  if (typeof exclusiveMaximum === 'number')
    return [`from ${count(minimum)}, and below ${count(exclusiveMaximum)}`];
  return maximum === undefined || maximum > MOST_SHOWN
    ? [`from ${count(minimum)}`]
    : [`${count(minimum)} to ${count(maximum)}`];
}

function rowOf(key: string, schemas: KeySchema[], isRequired: boolean): string[] {
  const fallback = schemas.find((schema) => schema.default !== undefined)?.default;
  const shown = fallback === undefined ? '' : JSON.stringify(fallback).replaceAll('"', '');

  const choices = choicesOf(schemas).filter(({ value }) => !['true', 'false'].includes(value));

  const meaning = schemas.find((schema) => schema.description)?.description ?? '';
  const ofChoices = choices.flatMap(({ value, description }) =>
    description && description !== meaning ? `${code(value)}: ${description}` : [],
  );
  return [
    code(key),
    isRequired ? 'required' : ['', '{}', '[]'].includes(shown) ? '' : code(shown),
    [...rangeOf(schemas), ...choices.map(({ value }) => code(value))].join(', '),
    [meaning, ...ofChoices].join(' '),
  ];
}

/** Where a kind shares several keys with an earlier one, it refers to that one for them. */
function tableOf(rows: string[][], kind: string | undefined, shown: Shown): string[] {
  const firstKind = (row: string[]): string | undefined => kind && shown.rows.get(row.join());
  const model = rows.map(firstKind).findLast((it) => it !== undefined);
  const alike = rows.filter((row) => model !== undefined && firstKind(row) === model);
  const shared = alike.length >= FEWEST_SHARED ? alike : [];
  const own = rows.filter((row) => !shared.includes(row));
  for (const row of own) if (kind && !firstKind(row)) shown.rows.set(row.join(), kind);
  return [
    ...(own.length > 0 ? [table(['Key', 'Default', 'Values', 'Meaning'], own)] : []),
    ...(shared.length > 0
      ? [
          `These are as for [${code(`kind: ${model}`)}](#workload-of-kind-${model}): ${shared.map(([key]) => key).join(', ')}.`,
        ]
      : []),
  ];
}

/** A section's table, and then those of the sections inside it. One that has been shown before, such as a step inside a step, is passed over. */
function describe({ path, schema, description, outerKind }: Section, shown: Shown): string[] {
  if (shown.schemas.has(schema)) return [];
  shown.schemas.add(schema);
  const kind = kindOf(schema)?.toString();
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
    path !== '' &&
    inner.length > 0 &&
    schemas.every((it) => it.properties && !shown.schemas.has(it));
  const rows = keys
    .filter((it) => !isPlainSection(it) && !(kind && it.key === 'kind'))
    .map(({ key, schemas }) => rowOf(key, schemas, schema.required?.includes(key) ?? false));
  const named = kind ?? (shown.titles.has(code(path)) ? outerKind : undefined);
  const title = named
    ? `${code(path)} of ${code(`kind: ${named}`)}`
    : path
      ? code(path)
      : 'At the top';
  shown.titles.add(title);
  const purpose = kind ? keys.find(({ key }) => key === 'kind')?.meaning : description;
  return [
    `${/\.[a-z]/.test(path) ? '###' : '##'} ${title}`,
    ...(purpose ? [purpose] : []),
    ...tableOf(rows, kind, shown),
    ...keys
      .flatMap(({ inner }) => inner)
      .flatMap((section) => describe({ ...section, outerKind: kind ?? outerKind }, shown)),
  ];
}

export function scenarioKeysPage(): string {
  return page('Scenario keys', 'the descriptions in the schema', [
    'This page lists every key of a [scenario](scenarios.md), with its default. The editor shows the same text when you hover over a key. A heading is a path, so the key `ways` under `machine.cache` is written like this:',
    fenced('yaml', 'machine:\n  cache: { bytes: 8KiB, ways: 2 }\nworkload: { kind: migratory }'),
    "On the command line the same key is `--set machine.cache.ways=2`. A key's name ends with its unit: `Cycles` are the processor's, and `BusCycles` the bus's. A size is a number of bytes, or has `KiB`, `MiB` or `GiB`. In a heading, `[]` stands for an item of a list, and `NAME` for a name of your own. A `preset` can change the defaults of its section.",
    ...describe(
      { path: '', schema: scenarioJsonSchema() },
      { schemas: new Set(), titles: new Set(), rows: new Map() },
    ),
  ]);
}
