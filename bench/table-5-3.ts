import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import type { Result } from '../sim-core/results/result';
import { simulate } from './harness';

const ROUND_TRIP_BYTES = [8, 64, 256];
const STREAM_BYTES = [8, 64, 256, 4096];

interface StudyFile {
  sweep: { interface: Record<string, unknown> };
  published: { values: Record<string, number[][]> };
}

const [LATENCY, BANDWIDTH] = ['latency', 'bandwidth'].map(
  (half) =>
    parse(readFileSync(`library/studies/table-5-3-${half}.scenario.yaml`, 'utf8')) as StudyFile,
);

/** Table 5.3 of Mukherjee's thesis, from its two studies: round trips in microseconds, then bandwidths in MB/s. */
export const THESIS: Record<string, (number | undefined)[]> = Object.fromEntries(
  Object.keys(BANDWIDTH.sweep.interface).map((name, row) => [
    name === 'throttled' ? 'cni32qm, throttled' : name,
    [
      ...(LATENCY.published.values['messaging.roundTripNs'].at(row)?.map((ns) => ns / 1000) ??
        ROUND_TRIP_BYTES.map(() => undefined)),
      ...BANDWIDTH.published.values['messaging.bandwidthMBps'][row],
    ],
  ]),
);

export interface Cell {
  ours: number;
  /** Signed, as a fraction of the thesis's value. */
  error: number;
}

function measure(
  kind: string,
  payloadBytes: number,
  row: string,
  overrides: readonly string[],
): NonNullable<Result['messaging']> {
  const [preset, throttled] = row.split(', ');
  const ni = { preset, send: { throttle: throttled !== undefined } };
  const scenario = { machine: { nodes: 2, ni }, workload: { kind, payloadBytes } };
  const { messaging } = simulate(scenario, {}, overrides);
  if (messaging === undefined) throw new Error(`${kind} sent no messages.`);
  return messaging;
}

export function roundTripMicroseconds(
  row: string,
  payloadBytes: number,
  overrides: readonly string[] = [],
): number {
  return (measure('round-trip', payloadBytes, row, overrides).roundTripNs ?? NaN) / 1000;
}

export function bandwidthMBps(
  row: string,
  payloadBytes: number,
  overrides: readonly string[] = [],
): number {
  return measure('stream', payloadBytes, row, overrides).bandwidthMBps ?? NaN;
}

export function reproduceRow(row: string, overrides: readonly string[] = []): (Cell | undefined)[] {
  return THESIS[row].map((thesis, column) => {
    if (thesis === undefined) return undefined;
    const ours =
      column < ROUND_TRIP_BYTES.length
        ? roundTripMicroseconds(row, ROUND_TRIP_BYTES[column], overrides)
        : bandwidthMBps(row, STREAM_BYTES[column - ROUND_TRIP_BYTES.length], overrides);
    return { ours, error: ours / thesis - 1 };
  });
}

export function errorsOf(rows: readonly (Cell | undefined)[][]): { mean: number; worst: number } {
  const errors = rows.flat().flatMap((it) => (it ? Math.abs(it.error) : []));
  return {
    mean: errors.reduce((sum, it) => sum + it, 0) / errors.length,
    worst: Math.max(...errors),
  };
}
