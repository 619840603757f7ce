import type { Result } from '../sim-core/results/result';
import { simulate } from './harness';

export const ROUND_TRIP_BYTES = [8, 64, 256];
export const STREAM_BYTES = [8, 64, 256, 4096];

/** Table 5.3 of Mukherjee's thesis: round trips in microseconds, then bandwidths in MB/s. */
export const THESIS: Record<string, (number | undefined)[]> = {
  ni2w: [2.41, 5.25, 15.11, 17, 54, 63, 69],
  udma: [4.48, 5.83, 10.1, 7, 42, 78, 109],
  'block-buffer': [1.95, 2.48, 4.47, 26, 154, 234, 298],
  cni0qm: [1.54, 2.38, 5.04, 29, 119, 191, 221],
  'memory-channel': [1.55, 2.42, 4.89, 27, 119, 191, 221],
  cni512q: [1.56, 2.22, 4.17, 28, 134, 209, 259],
  cni32qm: [1.29, 1.78, 3.42, 36, 120, 189, 209],
  'cni32qm, throttled': [undefined, undefined, undefined, 36, 158, 272, 351],
};

export interface Cell {
  thesis: number;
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
    return { thesis, ours, error: ours / thesis - 1 };
  });
}

export function errorsOf(rows: readonly (Cell | undefined)[][]): { mean: number; worst: number } {
  const errors = rows.flat().flatMap((it) => (it ? Math.abs(it.error) : []));
  return {
    mean: errors.reduce((sum, it) => sum + it, 0) / errors.length,
    worst: Math.max(...errors),
  };
}
