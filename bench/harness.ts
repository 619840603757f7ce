import { execFileSync } from 'node:child_process';

export interface Measurement {
  /** Of the run alone, reading its trace included. */
  seconds: number;
  references: number;
  messages: number;
  peakMegabytes: number;
  digest: string;
}

export function measure(scenario: object, variant = 'compiled'): Measurement {
  const output = execFileSync(process.execPath, [
    'dist/bench-measure.cjs',
    JSON.stringify(scenario),
    variant,
  ]);
  return JSON.parse(output.toString()) as Measurement;
}

/** Other work on the machine can only add time, so the quickest run is the best estimate. */
export function quickest(measurements: readonly Measurement[]): Measurement {
  return measurements.reduce((best, it) => (it.seconds < best.seconds ? it : best));
}

export function print(title: string, lines: readonly string[]): void {
  console.log(`\n${title}\n\n${lines.join('\n')}`);
}
