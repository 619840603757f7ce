import type { Location } from '../../compiler/source';
import { confidenceInterval, type Interval } from '../confidence';
import { fieldOf, type FieldValue } from '../results/fields';
import { hasPassed, type Result } from '../results/result';
import type { Axis, Plan } from './plan';

export const SWEEP_FORMAT = 1;

/** What `sweep --json` lists. A point with neither a result nor an error has not been run. */
export interface Point {
  set: Record<string, unknown>;
  result?: Result;
  error?: { message: string; location?: Location };
}

/** Those that say something about a sweep are shown, unless the user names others. */
export const USUAL_FIELDS = {
  'messaging.roundTripNs': 'Round trip, ns',
  'messaging.bandwidthMBps': 'Bandwidth, MB/s',
  'time.cycles': 'Cycles',
  'warming.estimatedCycles': 'Estimated cycles',
  'total.missRate': 'Miss rate',
  'latency.readMiss.mean': 'Read miss, cycles',
  'messages.total': 'Messages',
  'predictor.overall.hitRate': 'Predicted',
  'messaging.bus.occupancy': 'Bus busy',
  'bus.occupancy': 'Bus busy',
};

export interface Row {
  set: Point['set'];
  status: 'passed' | 'failed' | 'refused' | 'missing';
  problem?: Point['error'];
  values: Record<string, FieldValue | undefined>;
}

/** Points that differ only in their seed. */
export interface Group {
  set: Point['set'];
  /** How many of them ran to the end. */
  seeds: number;
  fields: Record<string, Interval | undefined>;
}

/** A sweep's figures. It is small, so that results can be read one at a time and let go. */
export interface Summary {
  axes: Axis[];
  fields: string[];
  rows: Row[];
  /** Present if there are several seeds. */
  groups?: Group[];
  /** About the fields that the user named, and no point has. */
  warnings: string[];
}

export function summarise(
  plan: Plan,
  points: Iterable<Point>,
  named: readonly string[] = [],
): Summary {
  const wanted = named.length > 0 ? named : [...Object.keys(USUAL_FIELDS), ...plan.expected];
  const candidates = [...new Set(wanted)];
  const absences = new Map<string, string>();
  const rows = Array.from(points, (point): Row => {
    const values = candidates.map((field) => {
      const found =
        point.result && !point.result.failure ? fieldOf(point.result, field) : undefined;
      if (found && 'problem' in found) absences.set(field, found.problem);
      return [field, found && 'value' in found ? found.value : undefined] as const;
    });
    return { set: point.set, ...verdictOf(point), values: Object.fromEntries(values) };
  });
  const isTelling = (field: string): boolean =>
    rows.some(({ values }) =>
      field in USUAL_FIELDS ? values[field] : typeof values[field] === 'number',
    );
  const fields = named.length > 0 ? candidates : candidates.filter(isTelling);
  const hasSeeds = plan.axes.some((it) => it.key === 'seed' && it.values.length > 1);
  return {
    axes: plan.axes,
    fields,
    rows,
    groups: hasSeeds ? overSeeds(rows, fields) : undefined,
    warnings: named
      .filter((field) => rows.every((it) => it.values[field] === undefined))
      .flatMap((it) => absences.get(it) ?? []),
  };
}

function verdictOf({ result, error }: Point): Pick<Row, 'status' | 'problem'> {
  if (result === undefined) return { status: error ? 'refused' : 'missing', problem: error };
  if (hasPassed(result)) return { status: 'passed' };
  const { failure, expectations = [], workload } = result;
  const fault = failure ?? expectations.find((it) => !it.met);
  const message = fault?.description ?? `The answer is wrong. ${workload?.mismatch}`;
  return { status: 'failed', problem: { message, location: fault?.location } };
}

export function overSeeds(rows: readonly Row[], fields: readonly string[]): Group[] {
  const groups = new Map<string, { set: Point['set']; members: Row[] }>();
  for (const row of rows) {
    const set = Object.fromEntries(Object.entries(row.set).filter(([key]) => key !== 'seed'));
    const group = groups.get(JSON.stringify(set)) ?? { set, members: [] };
    groups.set(JSON.stringify(set), group);
    if (Object.values(row.values).some((it) => it !== undefined)) group.members.push(row);
  }
  return Array.from(groups.values(), ({ set, members }) => {
    const intervals = fields.map((field) => {
      const numbers = members.map((it) => it.values[field]).filter((it) => typeof it === 'number');
      return [field, numbers.length > 0 ? confidenceInterval(numbers) : undefined] as const;
    });
    return { set, seeds: members.length, fields: Object.fromEntries(intervals) };
  });
}
