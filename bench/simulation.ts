import { join } from 'node:path';
import { table } from '../sim-core/reports/figures';
import { generateTrace, TRACE_NODES } from './generated-trace';
import { measure, print, quickest } from './harness';

const REFERENCES = 10_000_000;
const REPEATS = 3;

export function benchSimulation(scratch: string): void {
  const file = join(scratch, 'generated.trace');
  generateTrace(file, REFERENCES);
  const machine = { nodes: TRACE_NODES, cache: { bytes: '32KiB', ways: 4 } };
  const rows = ['stache', 'fullmap'].flatMap((protocol) =>
    ['atomic', 'timed'].map((timing) => {
      const scenario = { protocol, timing, machine, workload: { kind: 'trace', file } };
      const { seconds, references, messages, peakMegabytes } = quickest(
        Array.from({ length: REPEATS }, () => measure(scenario)),
      );
      const perSecond = (count: number): string => (count / seconds / 1e6).toFixed(2);
      return [
        protocol,
        timing,
        perSecond(references),
        perSecond(messages),
        peakMegabytes.toFixed(0),
      ];
    }),
  );
  print(
    'A trace of 10 million references, with parsing and Cosmos',
    table([['Protocol', 'Timing', 'M references/s', 'M messages/s', 'Peak MB'], ...rows], 2),
  );
}
