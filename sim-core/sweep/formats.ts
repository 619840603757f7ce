import { stringify } from 'csv-stringify/sync';
import { showSetting } from './report';
import { SWEEP_FORMAT, type Point, type Summary } from './summary';

/** A row for each point, with every digit. Text that a spreadsheet would run as a formula gets a `'`. */
export function sweepCsv({ axes, fields, rows }: Summary): string {
  const cell = (value: unknown): unknown =>
    typeof value === 'number' || value === undefined ? value : guarded(showSetting(value));
  const records = [
    [...axes.map((it) => it.key), ...fields, 'status', 'problem'],
    ...rows.map(({ set, values, status, problem }) => [
      ...Object.values(set),
      ...fields.map((it) => values[it]),
      status,
      problem?.message,
    ]),
  ];
  return stringify(records.map((it) => it.map(cell)));
}

/** The library's own guard would make text of negative numbers too. */
function guarded(text: string): string {
  return /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
}

/** In pieces, because all the results together may be too long for a string. */
export function* sweepJson({ groups }: Summary, points: Iterable<Point>): Generator<string> {
  yield `{\n  "format": ${SWEEP_FORMAT},\n  "points": [`;
  let separator = '';
  for (const point of points) {
    yield `${separator}\n    ${JSON.stringify(point)}`;
    separator = ',';
  }
  yield `\n  ]${groups ? `,\n  "groups": ${JSON.stringify(groups)}` : ''}\n}\n`;
}
